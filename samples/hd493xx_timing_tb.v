// SPDX-License-Identifier: GPL-2.0-only
//
// The testbench of hd493xx_timing.v: a CCD, the chip's pipeline, a receiver and a
// host. It prints PASS, or stops at the first limit that is broken. The limits are
// the datasheets' own figures, and nothing here looks inside the generator.
//
//   iverilog -g2012 -Phd493xx_timing_tb.PIXEL_HZ=25000000 hd493xx_timing*.v && vvp a.out

`timescale 1ns / 1ps

`define REQUIRE(condition, message) \
	if ((condition) !== 1'b1) $fatal(1, "%s", message)

module hd493xx_timing_tb;
	parameter PIXEL_HZ = 20000000;
	parameter BITS = 10;
	parameter H_BLANK = 24;
	parameter DUMMY = 0;
	parameter WIDTH = 48;
	parameter BLACK_START = 36;
	parameter V_BLANK = 56;
	parameter HEIGHT = 16;
	parameter ADC_INPUT = 0;
	parameter DIFFERENTIAL = 0;
	parameter OBP_ACTIVE_HIGH = 0;
	parameter SP_PBLK_ACTIVE_HIGH = 0;
	parameter ROUND_TRIP_NS = 8;

	// Times are in ns. T is the pixel period as the simulator can make it, and MS a
	// millisecond by that clock.
	localparam real HALF_CYCLE = $ceil(1e12 / 8 / PIXEL_HZ) / 1000;
	localparam real T = 8 * HALF_CYCLE;
	localparam real LINE = (H_BLANK + DUMMY + WIDTH) * T;
	localparam real FRAME = (V_BLANK + HEIGHT) * LINE;
	localparam real MS = T * PIXEL_HZ / 1000;
	localparam real NEVER = -1e12;

	reg clk = 0, enable = 0, exposure = 0;
	reg [BITS-1:0] data;
	wire [BITS-1:0] pixel;
	wire [1:0] phase;
	wire adclk, spblk, spsig, obp, pblk, vblank, pclk, line_valid, frame_valid;
	wire h_run, v_shift, flush, exposing, transfer;

	hd493xx_timing #(
		.PIXEL_HZ(PIXEL_HZ), .BITS(BITS), .H_BLANK(H_BLANK), .DUMMY(DUMMY),
		.WIDTH(WIDTH), .BLACK_START(BLACK_START), .V_BLANK(V_BLANK), .HEIGHT(HEIGHT),
		.ADC_INPUT(ADC_INPUT), .PIPELINE(10 - ADC_INPUT + DIFFERENTIAL),
		.OBP_ACTIVE_HIGH(OBP_ACTIVE_HIGH), .SP_PBLK_ACTIVE_HIGH(SP_PBLK_ACTIVE_HIGH),
		.ROUND_TRIP_NS(ROUND_TRIP_NS)
	) generator (.*);

	always #HALF_CYCLE clk = !clk;

	wire spblk_on = spblk == SP_PBLK_ACTIVE_HIGH;
	wire spsig_on = spsig == SP_PBLK_ACTIVE_HIGH;
	wire pblk_on = pblk == SP_PBLK_ACTIVE_HIGH;
	wire obp_on = obp == OBP_ACTIVE_HIGH;

	// The checks begin once each pulse has been seen.
	reg checking = 0;
	initial #(2 * T) checking = 1;

	// Whether something happened this long ago, to the simulator's precision
	function ago(input real when, input real least, input real most);
		ago = $realtime - when > least - 0.0005 && $realtime - when < most + 0.0005;
	endfunction

	// The pulses of each pixel: table 8 (HD49343: table 4) and table 9

	real adclk_rise, adclk_fall, spblk_start, spblk_end, spsig_start, spsig_end;
	real obp_start = NEVER, obp_edge = NEVER, pblk_edge = NEVER;

	always @(posedge spblk_on) spblk_start = $realtime;
	always @(posedge spsig_on) spsig_start = $realtime;

	always @(negedge spblk_on) begin
		spblk_end = $realtime;
		if (checking) begin
			`REQUIRE(ago(spblk_start, 0.8 * T / 4, 1.2 * T / 4), "tCDS2: SPBLK's width");
			`REQUIRE(!spsig_on && ago(spsig_end, T / 4, T), "SPSIG overlaps or is missing");
			`REQUIRE(!ago(pblk_edge, 0, 5), "PBLK within 5 ns of the end of SPBLK");
		end
	end

	always @(negedge spsig_on) begin
		spsig_end = $realtime;
		if (checking) begin
			`REQUIRE(ago(spsig_start, 0.8 * T / 4, 1.2 * T / 4), "tCDS4: SPSIG's width");
			// The others allow 1.15, and the HD49343 1.00.
			`REQUIRE(ago(spblk_end, 0.85 * T / 2, T / 2), "tCDS5: SPBLK to SPSIG");
			`REQUIRE(!spblk_on && spblk_end <= spsig_start, "SPBLK overlaps SPSIG");
			`REQUIRE(ago(adclk_rise, 0, T), "ADCLK has stopped");
		end
	end

	always @(negedge adclk) begin
		adclk_fall = $realtime;
		if (checking) begin
			`REQUIRE(ago(adclk_rise, 11, T), "tCDS7: ADCLK's high time");
			`REQUIRE(ago(adclk_rise, 0.85 * T / 2, 1.15 * T / 2), "tADC2: ADCLK's high time");
		end
	end

	always @(posedge adclk) begin
		adclk_rise = $realtime;
		// Let the edges of the same instant be recorded first.
		#0;
		if (checking) begin
			`REQUIRE(ago(adclk_fall, 11, T), "tCDS8: ADCLK's low time");
			`REQUIRE(ago(adclk_fall, 0.85 * T / 2, 1.15 * T / 2), "tADC3: ADCLK's low time");
			// 1 to 11 ns are forbidden, and the manual promises 1 ns to spare.
			`REQUIRE(!ago(spblk_end, 0.01, 11.99), "tCDS6: ADCLK after SPBLK");
			`REQUIRE(!ago(spsig_end, 0.01, 11.99), "tCDS6: ADCLK after SPSIG");
			`REQUIRE(ago(spblk_start, 0, 8), "ADCLK is not near the start of SPBLK");
			`REQUIRE(!ago(obp_edge, 0, 5), "OBP within 5 ns of ADCLK");
			`REQUIRE(!ago(pblk_edge, 0, 5), "PBLK within 5 ns of ADCLK");
		end
	end

	// The pulses of each line

	always @(obp_on) begin
		obp_edge = $realtime;
		if (checking) begin
			`REQUIRE(!ago(adclk_rise, 0, 5), "OBP within 5 ns of ADCLK");
			`REQUIRE(enable, "OBP before it is enabled");
			if (obp_on) begin
				`REQUIRE(!ago(obp_start, 0, LINE - T), "OBP twice in a line");
				obp_start = $realtime;
			end else begin
				`REQUIRE(!ago(obp_start, 0, 2 * T), "OBP is not over 2 clocks wide");
			end
		end
	end

	always @(pblk_on) begin
		pblk_edge = $realtime;
		if (checking) begin
			`REQUIRE(!ago(adclk_rise, 0, 5), "PBLK within 5 ns of ADCLK");
			`REQUIRE(!ago(spblk_end, 0, 5), "PBLK within 5 ns of the end of SPBLK");
		end
	end

	always @(posedge enable) begin
		#(2 * LINE);
		forever begin
			`REQUIRE(ago(obp_start, 0, LINE), "a line has no OBP");
			#LINE;
		end
	end

	// The CCD. Its output is a ramp, which an exposure turns upside down.

	localparam [BITS-1:0] BLACK = 32;

	function [BITS-1:0] scene(input integer row, input integer column, input exposed);
		if (column >= BLACK_START && column < BLACK_START + 12)
			scene = BLACK;
		else
			scene = (64 + (row * WIDTH + column) % 128) ^ {BITS{exposed}};
	endfunction

	reg [BITS-1:0] ccd_out;
	reg lit = 0, image_lit = 0, row_loaded = 0;
	integer ccd_row, ccd_column = 0;
	real flush_end, transfer_start;

	always @(negedge flush) begin
		flush_end = $realtime;
		lit = checking;
	end

	always @(posedge transfer) begin
		transfer_start = $realtime;
		ccd_row = -1;
		#1 image_lit = lit;
		lit = 0;
	end

	always @(posedge v_shift) begin
		#1 `REQUIRE(pblk_on && !h_run, "PBLK does not cover the vertical shift");
		ccd_row = ccd_row + 1;
		row_loaded = 1;
	end

	always @(negedge h_run) begin
		ccd_column = 0;
		row_loaded = 0;
	end

	// A pixel begins a moment after the last one was sampled.
	always @(negedge phase[1]) begin
		#2;
		if (!h_run || ccd_column < DUMMY)
			ccd_out = 'x;
		else if (row_loaded)
			ccd_out = scene(ccd_row, ccd_column - DUMMY, image_lit);
		else
			ccd_out = BLACK;
		ccd_column = ccd_column + h_run;
		`REQUIRE(!(row_loaded && vblank), "the blanking line is active in a readout");
	end

	// The chip, at its worst: whatever it does not promise is unknown. A pixel
	// that SPSIG sampled enters the pipeline with the next pixel's clock, which
	// makes 10 clocks of ADCIN's 9.

	localparam STAGES = 9 + DIFFERENTIAL;
	localparam real HOLD = ADC_INPUT ? 10 : 3;
	localparam real VALID = ADC_INPUT ? 31.5 : 24;

	reg [BITS-1:0] held, converted;
	reg [STAGES*BITS-1:0] pipeline;
	// Bit n is the pulse as it was n clocks ago.
	reg [12:0] pblk_history = 0;
	reg [14:0] obp_history = 0;

	always @(negedge spsig_on) held = pblk_on ? 'x : ccd_out;

	always @(posedge adclk) begin
		{converted, pipeline} = {pipeline, ADC_INPUT ? ccd_out : held};
		pblk_history = {pblk_history, pblk_on};
		obp_history = {obp_history, obp_on};

		// From 2 clocks after PBLK begins until 11 after it ends, give or take one
		if (pblk_history[12:1] != 0)
			converted = 'x;

		// The 5th to the 12th clock, give or take one, counted from 0 or from 1
		if ((obp_history[13:3] & ~obp_history[14:4]) != 0)
			`REQUIRE(ccd_out == BLACK && !pblk_on, "the clamp does not measure black");
		`REQUIRE(!(obp_on && pblk_on), "OBP during PBLK");

		// The generator's estimate of the round trip may be 1 ns off.
		data <= #(ROUND_TRIP_NS + HOLD - 1) 'x;
		data <= #(ROUND_TRIP_NS + VALID + 1) converted;
	end

	// The receiver

	real rise = NEVER, fall = NEVER, frame_start, frame_end = NEVER, line_end;
	reg exposure_due = 0, frame_exposed = 0, in_frame = 0;
	integer row, column = 0, short_frames = 0, cut_frames = 0, exposed_frames = 0;

	task start_frame;
		frame_start = $realtime;
		`REQUIRE(!ago(frame_end, 0, 0.1 * MS), "under 100 us between frames for LP-11");

		// A frame that had begun is up to 16 clocks on its way out.
		frame_exposed = exposure_due && !ago(rise, 0, 16 * T);
		if (frame_exposed) begin
			`REQUIRE(!exposure, "a frame starts while the exposure line is high");
			`REQUIRE(ago(fall, 2 * MS - LINE, 2 * MS + LINE + 16 * T),
				 "the exposed frame does not start 2 ms after the fall");
			`REQUIRE(ago(transfer_start, 0, LINE + 16 * T), "no transfer before the frame");
			`REQUIRE($abs(transfer_start - flush_end - (fall - rise)) < LINE,
				 "the exposure is not as long as the pulse");
			exposure_due = 0;
		end
		row = 0;
	endtask

	task end_frame;
		frame_end = $realtime;
		`REQUIRE(ago(line_end, 0, T), "Frame End is late");
		if (row != HEIGHT) begin
			`REQUIRE(row < HEIGHT && exposure_due, "a frame has the wrong height");
			cut_frames++;
		end else if (frame_exposed) begin
			exposed_frames++;
		end else begin
			short_frames++;
		end
	endtask

	always @(posedge pclk) begin
		if (frame_valid && !in_frame)
			start_frame();

		if (line_valid) begin
			`REQUIRE(frame_valid && !vblank, "a line lies outside its frame");
			`REQUIRE(pixel === scene(row, column, frame_exposed), "a pixel is wrong");
			column++;
		end else if (column != 0) begin
			`REQUIRE(column == WIDTH, "a line has the wrong width");
			line_end = $realtime;
			column = 0;
			row++;
		end

		if (in_frame && !frame_valid)
			end_frame();
		in_frame = frame_valid;
	end

	always @(posedge vblank)
		`REQUIRE(!frame_valid, "the blanking line is active in a readout");

	always @(negedge vblank)
		if (checking)
			#(16 * T) `REQUIRE(frame_valid, "the blanking line is inactive in blanking");

	always @(negedge frame_valid)
		if (checking)
			#(2 * T) `REQUIRE(vblank, "the blanking line is inactive in blanking");

	// The host

	real shutter_opened, shutter_time;

	always @(posedge exposing) shutter_opened = $realtime;
	always @(negedge exposing) shutter_time = shutter_time + $realtime - shutter_opened;

	task expose(input real duration);
		shutter_time = 0;
		exposure_due = 1;
		rise = $realtime;
		exposure = 1;
		#duration exposure = 0;
		fall = $realtime;

		wait (!exposure_due);
		wait (!in_frame && row != 0);
		`REQUIRE($abs(shutter_time - duration) < LINE, "the shutter's time is not the pulse's");
	endtask

	always @(posedge exposure)
		#(LINE + 16 * T) `REQUIRE(!frame_valid, "a rise does not end the short frame");

	initial begin
		#(3 * LINE) enable = 1;

		// An exposure longer than the delay, which cuts a frame short
		wait (short_frames == 1 && row == 2);
		#(LINE / 3) expose(2.1 * MS);

		// A bias frame, asked for in the last moment before a short frame
		wait (short_frames == 2 && transfer);
		#(LINE - 6 * T) expose(2 * T);

		// With no short frame between them, a false start and another exposure
		#(LINE / 2) exposure = 1;
		#T exposure = 0;
		#(0.2 * MS) expose(0.3 * MS);

		wait (short_frames == 3);
		`REQUIRE(exposed_frames == 3 && cut_frames == 1, "a frame is missing");
		$display("PASS");
		$finish;
	end

	initial #(10 * MS + 9 * FRAME) $fatal(1, "the frames have stopped");
endmodule
