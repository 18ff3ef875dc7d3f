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
// The first must be scrambled from c(0), and leave the state of c(0) in the scrambler's register.
// That register is then cut: the second word finds any state at all in it. It must be scrambled
// from the state W steps later, and leave that one. By induction, so is every word of a block.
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
        .\u_keyed.state (kept_state), .\u_keyed.state.i (any_state)
    );

    wire [61:0] seeded, stepped;
    wire [61:0] state = clock[1] ? seeded : stepped;
    wire [`W-1:0] c;
    generator #(1600) run_in (.state({c_init, 31'd1}), .later(seeded));
    generator #(`W) step (.state(any_state), .later(stepped));
    generator #(`W) key (.state(state), .c(c));

    // The state shows one clock after its word enters, and the result after two.
    reg [61:0] due_state;
    reg [`W-1:0] result, due_result;
    always @(posedge clk) {due_state, result, due_result} <= {state, data ^ c, result};
    wire [61:0] state_error = kept_state ^ due_state;
    wire [`W:0] word_error = {valid, scrambled} ^ {1'b1, due_result};

    assign first_word = {state_error & {62{clock[2]}}, word_error & {`W+1{clock[3]}}};
    assign next_word = {state_error & {62{clock[3]}}, word_error & {`W+1{clock[4]}}};
endmodule
