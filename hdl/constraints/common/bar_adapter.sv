// Splits the bridge's wide AXI4 bursts into 32-bit AXI4-Lite accesses, lowest address first.
//
// It takes what the bridges issue: INCR bursts whose beats are as wide as the bus, or one narrow
// beat (PG194, "AXI Transactions for PCIe"). A write is answered once the device has taken all of
// it. A read fetches every word to the end of each beat, as reading a register changes nothing.
`default_nettype none

module goldcast_bar_adapter #(
    parameter WIDTH = 128,   // The bridge's data width.
    parameter BAR_BITS = 15  // The bits of a byte address in the BAR.
) (
    input  wire                clk,
    input  wire                rst,

    input  wire [3:0]          bar_awid,
    input  wire [BAR_BITS-1:2] bar_awaddr,
    input  wire                bar_awvalid,
    output wire                bar_awready,
    input  wire [WIDTH-1:0]    bar_wdata,
    input  wire [WIDTH/8-1:0]  bar_wstrb,
    input  wire                bar_wlast,
    input  wire                bar_wvalid,
    output wire                bar_wready,
    output reg  [3:0]          bar_bid,
    output reg  [1:0]          bar_bresp,
    output wire                bar_bvalid,
    input  wire                bar_bready,
    input  wire [3:0]          bar_arid,
    input  wire [BAR_BITS-1:2] bar_araddr,
    input  wire [7:0]          bar_arlen,
    input  wire [2:0]          bar_arsize,
    input  wire                bar_arvalid,
    output wire                bar_arready,
    output reg  [3:0]          bar_rid,
    output reg  [WIDTH-1:0]    bar_rdata = '0,
    output reg  [1:0]          bar_rresp,
    output wire                bar_rlast,
    output wire                bar_rvalid,
    input  wire                bar_rready,

    output wire [BAR_BITS-1:0] s_axil_awaddr,
    output reg                 s_axil_awvalid,
    input  wire                s_axil_awready,
    output reg  [31:0]         s_axil_wdata,
    output reg  [3:0]          s_axil_wstrb,
    output reg                 s_axil_wvalid,
    input  wire                s_axil_wready,
    input  wire [1:0]          s_axil_bresp,
    input  wire                s_axil_bvalid,
    output wire                s_axil_bready,
    output wire [BAR_BITS-1:0] s_axil_araddr,
    output wire                s_axil_arvalid,
    input  wire                s_axil_arready,
    input  wire [31:0]         s_axil_rdata,
    input  wire [1:0]          s_axil_rresp,
    input  wire                s_axil_rvalid,
    output wire                s_axil_rready
);
    // A beat has 2^LANE_BITS lanes of 32 bits.
    localparam LANE_BITS = $clog2(WIDTH / 32);
    localparam [2:0] IDLE = 0, ASK = 1, WAIT = 2, BEAT = 3, RESPOND = 4;

    reg  [2:0]           write_state;
    reg  [BAR_BITS-1:2]  write_word;
    reg                  strobes_remain;  // In this beat, above this word.
    wire [LANE_BITS-1:0] write_lane = write_word[2 +: LANE_BITS];
    wire [WIDTH/8-1:0]   strobes = bar_wstrb >> 4 * write_lane;

    assign bar_awready = write_state == IDLE && !rst;
    assign bar_wready = write_state == BEAT;
    assign bar_bvalid = write_state == RESPOND;
    assign s_axil_awaddr = {write_word, 2'b0};
    assign s_axil_bready = 1'b1;

    always @(posedge clk) begin
        if (s_axil_awready) s_axil_awvalid <= 1'b0;
        if (s_axil_wready) s_axil_wvalid <= 1'b0;
        if (s_axil_bvalid) bar_bresp <= bar_bresp | s_axil_bresp;
        case (write_state)
            IDLE: if (bar_awvalid) begin
                write_word <= bar_awaddr;
                bar_bid <= bar_awid;
                bar_bresp <= 2'b0;
                write_state <= ASK;
            end
            ASK: if (bar_wvalid) begin
                s_axil_wdata <= bar_wdata[32 * write_lane +: 32];
                s_axil_wstrb <= strobes[3:0];
                s_axil_awvalid <= |strobes[3:0];
                s_axil_wvalid <= |strobes[3:0];
                strobes_remain <= |strobes[WIDTH/8-1:4];
                write_state <= WAIT;
            end
            WAIT: if (s_axil_bvalid || s_axil_wstrb == 4'b0) begin
                if (strobes_remain) write_word <= write_word + 1'b1;
                write_state <= strobes_remain ? ASK : BEAT;
            end
            BEAT: begin
                write_word <= {write_word[BAR_BITS-1:2+LANE_BITS] + 1'b1, {LANE_BITS{1'b0}}};
                write_state <= bar_wlast ? RESPOND : ASK;
            end
            default: if (bar_bready) write_state <= IDLE;
        endcase
        if (rst) {write_state, s_axil_awvalid, s_axil_wvalid} <= {IDLE, 2'b0};
    end

    reg  [2:0]           read_state;
    reg  [BAR_BITS-1:2]  read_word;
    reg  [7:0]           beats_left;
    reg  [LANE_BITS-1:0] above_beat;  // The bits of a lane's number that a beat does not span.
    wire [LANE_BITS-1:0] read_lane = read_word[2 +: LANE_BITS];

    assign bar_arready = read_state == IDLE && !rst;
    assign bar_rvalid = read_state == BEAT;
    assign bar_rlast = beats_left == 8'd0;
    assign s_axil_araddr = {read_word, 2'b0};
    assign s_axil_arvalid = read_state == ASK;
    assign s_axil_rready = read_state == WAIT;

    always @(posedge clk) begin
        case (read_state)
            IDLE: if (bar_arvalid) begin
                read_word <= bar_araddr;
                beats_left <= bar_arlen;
                above_beat <= {LANE_BITS{1'b1}} << (bar_arsize > 3'd2 ? bar_arsize - 3'd2 : 3'd0);
                bar_rid <= bar_arid;
                bar_rresp <= 2'b0;
                read_state <= ASK;
            end
            ASK: if (s_axil_arready) read_state <= WAIT;
            WAIT: if (s_axil_rvalid) begin
                bar_rdata[32 * read_lane +: 32] <= s_axil_rdata;
                bar_rresp <= bar_rresp | s_axil_rresp;
                read_word <= read_word + 1'b1;
                read_state <= &(read_lane | above_beat) ? BEAT : ASK;
            end
            default: if (bar_rready) begin
                beats_left <= beats_left - 1'b1;
                read_state <= bar_rlast ? IDLE : ASK;
            end
        endcase
        if (rst) read_state <= IDLE;
    end
endmodule

`default_nettype wire
