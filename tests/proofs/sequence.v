// The scrambler beside the generator of TS 38.211 clause 5.2.1, which makes one bit per step. An
// output has a high bit when the rule that it names is broken.
//
// A state is x1(n) … x1(n + 30), with x2(n) … x2(n + 30) above them.
module generator #(parameter STEPS = 1) (
    input  wire [61:0] state,
    output wire [STEPS-1:0] c,
    output wire [61:0] later
);
    wire [STEPS+30:0] x1, x2;
    assign {x2[30:0], x1[30:0]} = state;
    for (genvar n = 0; n < STEPS; n = n + 1) begin
        assign x1[n+31] = x1[n+3] ^ x1[n];
        assign x2[n+31] = x2[n+3] ^ x2[n+2] ^ x2[n+1] ^ x2[n];
    end
    assign c = x1[STEPS-1:0] ^ x2[STEPS-1:0];
    assign later = {x2[STEPS +: 31], x1[STEPS +: 31]};
endmodule

// After a reset the scrambler gets two words, with any data and any c_init.
//
// The first must be scrambled from c(0), and leave the state of c(W) in the scrambler's register.
// That register is then cut: the second word finds any state at all in it. It must be scrambled
// from that state, and leave the one W steps later. By induction, so is every word of a block.
module rules (
    input  wire clk,
    input  wire [`W-1:0] data,
    input  wire [30:0] c_init,
    input  wire [61:0] any_state,
    output wire [`W+62:0] first_word,
    output wire [`W+62:0] next_word
);
    // Bit n is high in clock n. The reset is in clock 0 and the words enter in clocks 1 and 2.
    reg [4:0] clock = 1;
    always @(posedge clk) clock <= clock << 1;

    wire valid;
    wire [`W-1:0] scrambled;
    wire [61:0] kept_state;
    `CORE scrambler (
        .clk(clk), .rst(clock[0]),
        .s_axis_tvalid(clock[1] || clock[2]), .s_axis_tdata(data), .s_axis_tkeep({`W/8{1'b1}}),
        .s_axis_tlast(1'b0), .s_axis_tuser(c_init),
        .m_axis_tvalid(valid), .m_axis_tready(1'b1), .m_axis_tdata(scrambled),
        .\u_keyed.state (kept_state), .\u_keyed.state.i (clock[3] ? any_state : kept_state)
    );

    // A word meets its state one clock after it enters. Its result shows a clock after that.
    reg [30:0] held_c_init;
    reg [`W-1:0] held_data, due_result;
    reg [61:0] due_state;
    wire [61:0] seeded, stepped;
    wire [`W-1:0] c;
    generator #(1600) run_in (.state({held_c_init, 31'd1}), .later(seeded));
    generator #(`W) word (.state(clock[3] ? any_state : seeded), .c(c), .later(stepped));
    always @(posedge clk) begin
        {held_c_init, held_data} <= {c_init, data};
        {due_state, due_result} <= {stepped, held_data ^ c};
    end
    wire [`W+62:0] error = {kept_state, valid, scrambled} ^ {due_state, 1'b1, due_result};

    assign first_word = error & {`W+63{clock[3]}};
    assign next_word = error & {`W+63{clock[4]}};
endmodule
