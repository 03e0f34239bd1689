// SPDX-License-Identifier: GPL-2.0-only
//
// A timing generator for an HD49334A, HD49340 or HD49343, or an HD49351 in
// CDS-only mode. It has been simulated and synthesized, and has run on no FPGA.
// Documentation/timing.rst has the limits that it keeps, and what you must add.
//
// A pixel is four cycles of clk:
//
//   phase    0            1        2               3
//   CCD      reset gate   black    charge arrives  signal
//   chip                  SPBLK                    SPSIG
//
// A line is H_BLANK + DUMMY + WIDTH pixels, and a frame V_BLANK + HEIGHT lines.
// The chip's pulses and h_run are the same in every line. In blanking and during
// an exposure, the clamp so measures the CCD's empty horizontal register.

`timescale 1ns / 1ps
`default_nettype none

module hd493xx_timing #(
	parameter PIXEL_HZ = 20000000,
	parameter BITS = 10,

	// Pixels with the horizontal clocks stopped, for the vertical shift
	parameter H_BLANK = 120,
	// Pixels that are clocked out of the CCD, and not handed on
	parameter DUMMY = 22,
	// Pixels that are handed on, optical black included
	parameter WIDTH = 796,
	// The first of at least 12 columns of optical black, within WIDTH
	parameter BLACK_START = 768,
	parameter V_BLANK = 43,
	parameter HEIGHT = 582,

	// These three must match the devicetree properties of the same names.
	parameter ADC_INPUT = 0,
	parameter OBP_ACTIVE_HIGH = 0,
	parameter SP_PBLK_ACTIVE_HIGH = 0,
	// Clocks from a pixel to its data. Differential code takes one more.
	parameter PIPELINE = ADC_INPUT != 0 ? 9 : 10,
	// What the FPGA and the board add to the chip's own delay, from the
	// register of adclk to those of data. Take it from your timing report.
	parameter ROUND_TRIP_NS = 8
) (
	// Four times PIXEL_HZ, with a duty cycle of 50%
	input wire clk,
	// While this is low there are no frames and no OBP, as the HD49343 wants
	// before its reset. It may be tied high.
	input wire enable,

	// The chip
	output wire adclk,
	output reg spblk = SP_PBLK_ACTIVE_HIGH == 0,
	output reg spsig = SP_PBLK_ACTIVE_HIGH == 0,
	output reg obp = OBP_ACTIVE_HIGH == 0,
	output reg pblk = SP_PBLK_ACTIVE_HIGH == 0,
	input wire [BITS-1:0] data,

	// The host's GPIOs. The exposure line needs a pull-down.
	input wire exposure,
	output reg vblank = 1,

	// The receiver, which samples as pclk rises. For CSI-2, the edges of
	// frame_valid are Frame Start and Frame End.
	output reg pclk = 0,
	output reg [BITS-1:0] pixel = 0,
	output wire line_valid,
	output wire frame_valid,

	// Strobes for the CCD's own clocks. They change as phase becomes 0.
	output reg [1:0] phase = 0,
	// Run H1 and H2.
	output reg h_run = 0,
	// Move one row into the horizontal register.
	output reg v_shift = 0,
	// Empty the CCD, for an exposure is about to begin.
	output reg flush = 0,
	// The exposure: open the shutter.
	output reg exposing = 0,
	// The line before a frame: move the image into the vertical registers.
	output reg transfer = 0
);
	localparam LINE = H_BLANK + DUMMY + WIDTH;
	localparam FIRST_COLUMN = H_BLANK + DUMMY;

	// The clamp measures the 5th to the 12th clock after OBP, give or take one.
	localparam OBP_START = FIRST_COLUMN + BLACK_START - 3;
	localparam OBP_END = OBP_START + 4;

	// PBLK overwrites what is still in the pipeline, so it waits for the last
	// pixel of the line before. It ends early, since it lingers on the data.
	localparam PBLK_START = PIPELINE;
	localparam PBLK_END = H_BLANK - 6;

	// Both edges of the exposure line act after 2 ms, in whole lines.
	localparam DELAY_LINES = PIXEL_HZ / 500 / LINE;

	// ADCLK rises this many eighths of a pixel after SPBLK begins: as early as
	// it can while 12 ns have passed since the end of SPSIG. The HD49340
	// forbids 1 to 11 ns.
	localparam ADCLK_EIGHTHS = (PIXEL_HZ > 20800000 ? 1 : 0) + (PIXEL_HZ > 31250000 ? 1 : 0);

	// The data is valid from 24 ns after ADCLK rises until 3 ns after it rises
	// again, or from 31.5 ns until 10 ns on ADCIN. Take it at the edge of clk
	// that is nearest to the middle, counted in eighths from the pixel's start.
	localparam MIDDLE_PS = ROUND_TRIP_NS * 1000 + (ADC_INPUT != 0 ? 20750 : 13500);
	localparam EIGHTH_PS = 125000000 / (PIXEL_HZ / 1000);
	localparam LAUNCH_EIGHTHS = 8 * PIPELINE + 2 + ADCLK_EIGHTHS;
	localparam LATCH_EIGHTHS = LAUNCH_EIGHTHS + 4 + (MIDDLE_PS + EIGHTH_PS / 2) / EIGHTH_PS;
	localparam LATCH_CYCLES = (LATCH_EIGHTHS + 1) / 2;
	localparam LATCH_PIXELS = LATCH_CYCLES / 4;
	localparam LATCH_PHASE = LATCH_CYCLES % 4;

	// A module that does not exist stops every tool, and its name is the message.
	generate
		if (PIXEL_HZ < 5500000 || PIXEL_HZ > 36000000) begin : bad_clock
			PIXEL_HZ_must_be_5500000_to_36000000 error();
		end
		if (BLACK_START < 0 || BLACK_START + 12 > WIDTH) begin : bad_black
			BLACK_START_must_leave_12_columns_within_WIDTH error();
		end
		if (H_BLANK < 24) begin : bad_h_blank
			H_BLANK_must_be_at_least_24 error();
		end
		if (V_BLANK < 2 || HEIGHT < 1 || V_BLANK + HEIGHT > 65535) begin : bad_lines
			V_BLANK_must_be_at_least_2_and_a_frame_under_65536_lines error();
		end
		if (DELAY_LINES < 2) begin : bad_line
			a_line_must_take_at_most_1_ms error();
		end
	endgenerate

	// The pulses of each pixel

	wire pixel_end = phase == 3;
	reg adclk_on_rise = 0;
	reg adclk_on_fall = 0;

	always @(posedge clk) begin
		phase <= phase + 1;
		spblk <= (phase == 0) == (SP_PBLK_ACTIVE_HIGH != 0);
		spsig <= (phase == 2) == (SP_PBLK_ACTIVE_HIGH != 0);
		adclk_on_rise <= phase == 1 || phase == (ADCLK_EIGHTHS == 2 ? 2 : 0);
	end

	always @(negedge clk)
		adclk_on_fall <= adclk_on_rise;

	assign adclk = ADCLK_EIGHTHS == 1 ? adclk_on_fall : adclk_on_rise;

	// The host's lines, brought into this clock. A bias frame is a pulse far
	// shorter than a line, so a high level is remembered until the line ends.

	reg [15:0] x = 0;
	wire line_end = pixel_end && x == LINE[15:0] - 1;
	reg [1:0] enable_sync = 0;
	reg [1:0] exposure_sync = 0;
	reg was_high = 0;
	wire is_high = exposure_sync[1];

	always @(posedge clk) begin
		enable_sync <= {enable_sync[0], enable};
		exposure_sync <= {exposure_sync[0], exposure};
		was_high <= !line_end && (was_high || is_high);
	end

	// Lines, frames and exposures. All of them change between lines, so a frame
	// that a rise cuts short still has whole lines and an end.

	reg enabled = 0;
	// The exposure line was high when the last line ended.
	reg held = 0;
	// The next frame is an exposed one.
	reg exposed = 0;
	reg [15:0] row = 0;
	reg [15:0] blank_left = V_BLANK[15:0];
	reg [15:0] flush_left = 0;
	wire in_frame = blank_left == 0;

	always @(posedge clk) begin
		if (line_end)
			x <= 0;
		else if (pixel_end)
			x <= x + 1;
	end

	always @(posedge clk) begin
		if (line_end) begin
			enabled <= enable_sync[1];
			held <= is_high;
			row <= in_frame ? row + 1 : 0;

			if (!enable_sync[1])
				blank_left <= V_BLANK[15:0];
			else if (held || was_high || is_high)
				blank_left <= DELAY_LINES[15:0];
			else if (!in_frame)
				blank_left <= blank_left - 1;
			else if (row == HEIGHT[15:0] - 1)
				blank_left <= V_BLANK[15:0];

			// The exposure ends one line before its frame, with the
			// transfer, so it begins one line early too.
			if (!held && (was_high || is_high)) begin
				flush_left <= DELAY_LINES[15:0] - 1;
				exposed <= 1;
			end else if (flush_left != 0) begin
				flush_left <= flush_left - 1;
			end else if (blank_left == 1) begin
				exposed <= 0;
			end
		end
	end

	// The pulses of each line. They change as phase 0 begins, which is at least
	// 12 ns from ADCLK's rise and from the end of SPBLK.

	wire in_obp = x >= OBP_START[15:0] && x < OBP_END[15:0];
	wire in_pblk = x >= PBLK_START[15:0] && x < PBLK_END[15:0];
	reg reading_line = 0;
	reg reading_frame = 0;

	always @(posedge clk) begin
		if (pixel_end) begin
			obp <= (in_obp && enabled) == (OBP_ACTIVE_HIGH != 0);
			pblk <= in_pblk == (SP_PBLK_ACTIVE_HIGH != 0);
			h_run <= x >= H_BLANK[15:0];
			v_shift <= in_pblk && in_frame;
			flush <= flush_left != 0;
			exposing <= exposed && flush_left == 0 && blank_left > 1;
			transfer <= blank_left == 1;
			reading_line <= in_frame && x >= FIRST_COLUMN[15:0];
			reading_frame <= in_frame;
			vblank <= !in_frame && !frame_valid;
		end
	end

	// The data, and syncs that are as late as it is

	reg [BITS-1:0] data_on_fall = 0;
	reg [BITS-1:0] data_on_rise = 0;
	reg [LATCH_PIXELS:0] line_delay = 0;
	reg [LATCH_PIXELS:0] frame_delay = 0;
	wire [1:0] out_phase = phase - LATCH_PHASE[1:0];

	always @(negedge clk)
		data_on_fall <= data;

	always @(posedge clk) begin
		data_on_rise <= LATCH_EIGHTHS % 2 == 1 ? data_on_fall : data;
		pclk <= out_phase >= 2;

		if (out_phase == 0) begin
			pixel <= data_on_rise;
			line_delay <= {line_delay[LATCH_PIXELS-1:0], reading_line};
			frame_delay <= {frame_delay[LATCH_PIXELS-1:0], reading_frame};
		end
	end

	assign line_valid = line_delay[LATCH_PIXELS];
	assign frame_valid = frame_delay[LATCH_PIXELS];
endmodule

`default_nettype wire
