"""A driver that follows "Programming" in docs/registers.md step by step."""

from cocotb.triggers import ClockCycles
from manual import COMPLETION, CONSTANTS, CONTROL, DESCRIPTOR, REGISTERS, STATE, STATUSES

COMPLETIONS = 0x1000
ENTRIES = CONSTANTS["RING_ENTRIES"]


class Host:
    def __init__(self, clock, bar, ram, window=0):
        self.clock, self.bar, self.ram, self.window = clock, bar, ram, window
        self.next_job = 0

    async def read(self, register):
        return await self.bar.read_dword(REGISTERS[register])

    async def write(self, register, value):
        await self.bar.write_dword(REGISTERS[register], value)

    async def state(self):
        return STATE.unpack((await self.bar.read(REGISTERS["State"], 4)).data)

    async def bring_up(self, first_job):
        assert await self.read("Identity") == CONSTANTS["IDENTITY"]
        assert await self.read("Layout") == CONSTANTS["VERSION"]
        await self.stop()
        await self.write("Completions", COMPLETIONS)
        await self.write("Window", self.window)
        await self.write("Doorbell", first_job)
        await self.bar.write(REGISTERS["Control"], CONTROL.pack(enable=1))
        self.next_job = first_job

    async def stop(self):
        await self.bar.write(REGISTERS["Control"], CONTROL.pack(enable=0))
        while (await self.state())["running"]:
            pass

    def bus_address(self, address):
        return self.window * 2**32 + address

    def completion_address(self, job):
        return self.bus_address(COMPLETIONS + COMPLETION.size * (job % ENTRIES))

    async def submit(self, descriptors):
        """Rings once for all the jobs, with an interrupt after the last. Gives their numbers."""
        jobs = [(self.next_job + n) % 2**32 for n in range(len(descriptors))]
        for job, fields in zip(jobs, descriptors, strict=True):
            self.ram.write(self.completion_address(job), COMPLETION.pack(job=job ^ 1))
            entry = CONSTANTS["RING_OFFSET"] + DESCRIPTOR.size * (job % ENTRIES)
            descriptor = DESCRIPTOR.pack(**fields, job=job, interrupt=job == jobs[-1])
            await self.bar.write(entry, descriptor)
        self.next_job = (jobs[-1] + 1) % 2**32
        await self.write("Doorbell", self.next_job)
        return jobs

    def status(self, job):
        """How the job ended, or None if it has not."""
        done = COMPLETION.unpack(self.ram.read(self.completion_address(job), COMPLETION.size))
        names = {code: name for name, code in STATUSES.items()}
        return names[done["status"]] if done["job"] == job else None

    async def wait(self, jobs):
        while self.status(jobs[-1]) is None:
            await ClockCycles(self.clock, 20)
        return [self.status(job) for job in jobs]

    async def run(self, work):
        """Runs a `Workload`, and compares every byte of its area."""
        area = self.bus_address(work.base)
        self.ram.write(area, bytes(work.before))
        statuses = await self.wait(await self.submit(work.descriptors))
        assert statuses == ["Done"] * len(statuses), work.descriptors
        actual = self.ram.read(area, len(work.after))
        for fields in work.descriptors:
            output = slice(at := fields["output"] - work.base, at + fields["output_bytes"])
            assert actual[output] == work.after[output], fields
        assert actual == work.after, "a byte outside the outputs has changed"
