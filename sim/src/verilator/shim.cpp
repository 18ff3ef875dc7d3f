// A C interface to one Verilated design. The build defines PORTS(X) as X(name, width) for each port.

#include <cstdint>
#include <memory>
#include <mutex>

#include "Vtop.h"
#if VM_TRACE
#include "verilated_fst_c.h"
#endif

#define EXPORT extern "C" __attribute__((visibility("default")))

struct Instance {
    VerilatedContext context;
    std::unique_ptr<Vtop> top;
#if VM_TRACE
    VerilatedFstC trace;
#endif
};

struct Storage {
    void* address;
    size_t bytes;
};

// Makes an instance with random state, and says where each port's value is kept.
EXPORT Instance* shim_open(int seed, const char* trace, Storage* ports) {
    // Seeding any context restarts the generator of every thread, so instances take turns.
    static std::mutex turn;
    const std::lock_guard<std::mutex> lock{turn};

    auto* instance = new Instance;
    instance->context.threads(1);
    instance->context.randReset(2);
    instance->context.randSeed(seed);
    instance->context.traceEverOn(VM_TRACE);
    instance->top = std::make_unique<Vtop>(&instance->context);
#if VM_TRACE
    instance->top->trace(&instance->trace, 99);
    instance->trace.open(trace);
#endif
#define LIST(name, width) *ports++ = {&instance->top->name, sizeof instance->top->name};
    PORTS(LIST)
    return instance;
}

EXPORT void shim_eval(Instance* instance) {
    Verilated::threadContextp(&instance->context);
    instance->top->eval();
}

// Records the present values, and lets half a clock pass.
EXPORT void shim_dump(Instance* instance) {
#if VM_TRACE
    instance->trace.dump(instance->context.time());
    instance->context.timeInc(1);
#endif
}

EXPORT void shim_close(Instance* instance) {
    Verilated::threadContextp(&instance->context);
    instance->top->final();
#if VM_TRACE
    instance->trace.close();
#endif
    delete instance;
}
