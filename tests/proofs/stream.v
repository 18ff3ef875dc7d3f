// The rules of a core's output stream. An output is high when the rule that it names is broken.
//
// Nothing is assumed of the core's inputs, of its registers before the first reset, or of what its
// RAMs hold. core.vh instantiates it, with `word` as all that goes with m_axis_tvalid.
module rules (
    input  wire clk,
    input  wire rst,
    input  wire m_axis_tready,
    input  wire [`FREE_BITS-1:0] free,
    output wire stalled_output_holds,
    output wire reset_clears_valid
);
    wire m_axis_tvalid;
    wire [`WORD_BITS-1:0] word;
    `include "core.vh"

    reg was_reset = 0, ever_reset = 0, was_stalled = 0;
    reg [`WORD_BITS-1:0] previous_word;
    always @(posedge clk) begin
        was_reset <= rst;
        ever_reset <= ever_reset || rst;
        was_stalled <= ever_reset && !rst && m_axis_tvalid && !m_axis_tready;
        previous_word <= word;
    end

    assign stalled_output_holds = was_stalled && !(m_axis_tvalid && word == previous_word);
    assign reset_clears_valid = was_reset && m_axis_tvalid;
endmodule
