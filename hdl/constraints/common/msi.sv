// Turns the device's interrupt into one request to the bridge at a time.
//
// The device is acknowledged as the request begins, so a job that completes while the message is
// on its way gets another. While the host has MSI off, interrupts are dropped: no INTx is sent.
`default_nettype none

module goldcast_msi (
    input  wire clk,
    input  wire rst,
    input  wire irq,
    output reg  irq_ack,
    input  wire msi_enable,
    output reg  msi_request,  // High until msi_sent, then low for at least four clocks.
    input  wire msi_sent
);
    reg [2:0] recent;
    wire start = irq && !irq_ack && !msi_request && recent == 3'b0;

    always @(posedge clk) begin
        irq_ack <= start;
        msi_request <= msi_enable && (start || (msi_request && !msi_sent));
        recent <= {recent[1:0], msi_request};
        if (rst) {irq_ack, msi_request, recent} <= 5'b0;
    end
endmodule

`default_nettype wire
