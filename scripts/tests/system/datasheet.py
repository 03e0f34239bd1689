# SPDX-License-Identifier: GPL-2.0-only
"""The words that each chip must get at a pixel clock of 20 MHz, worked out from its datasheet.

The defaults there are 0 dB, clamp code 9, low power, SHSW at 42 MHz and SHA at 49 MHz (HD49343:
56 MHz). Each word of a control has all the other controls at their defaults.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Chip:
    # The registers of a running chip
    running: list
    # From sleep, with the gain one code off until after the calibration, and on a running chip
    start: list
    repeat: list
    # The least microseconds before a word of the start, by its index
    waits: dict
    # The index of the word that starts the calibration, in start and in repeat
    calibration: tuple
    wake: int
    standby: int
    sleep: int
    # Register 2 with low power off
    normal_power: int
    # By control and value
    words: dict
    # The typical gain in dB by code, from "Electrical Characteristics"
    gain_table: dict
    settling_lines: int = 50
    address_mask: int = 0x7
    # The registers that shape the CCD's pulses, on a chip that makes them
    ccd_pulses: tuple = ()

    @property
    def park(self):
        """What puts to sleep a chip that may never have been set up."""
        return [*self.ccd_pulses, self.sleep]

    @property
    def repeat_with_lead_in(self):
        """What makes up for a cold start's calibration that missed active video."""
        gain = self.running[0]
        stepped = next(word for word in self.start if self.address(word) == self.address(gain))
        words = self.repeat.copy()
        words[words.index(gain)] = stepped
        return words + [gain] * (gain not in words)

    def address(self, word):
        return word >> 16 or word & self.address_mask

    def registers(self, *words):
        """The registers of a running chip after these words."""
        return {self.address(word): word for word in (*self.running, *words)}

    def with_words(self, changes, **controls):
        """The same chip on a board that changes some words, wherever they stand."""
        def change(words):
            return [changes.get(word, word) for word in words]

        return replace(self, running=change(self.running), start=change(self.start),
                       repeat=change(self.repeat), ccd_pulses=change(self.ccd_pulses),
                       words=self.words | controls)


# The tables label the middle rows 63, 127 and 191, but their figures are those that the
# datasheets' own formula gives for one code more.
GAIN_10_BITS = {0: -2.4, 64: 6.1, 128: 14.5, 192: 23.0, 255: 31.3}

_REPEAT_40 = [0x0240, 0x1D01, 0x9003, 0x104A, 0x904A, 0x0240, 0x1D01, 0x9003]
_REGISTERS_1_AND_2 = {
    "shsw_filter": {0: 0x0101, 8: 0x2101, 15: 0x3D01},
    "sha_filter": {2: 0x1E01, 3: 0x1F01},
    "output_inversion": {1: 0x1D41, 2: 0x1D21, 3: 0x1D61},
    "test_pattern": {1: 0x1D81},
    "clamp_level": {14: 0x9002, 34: 0x9052, 76: 0x90FA},
    "clamp_lead_in_lines": {1: 0x914A, 2: 0x924A, 3: 0x934A},
    "clamp_lead_in_gain": {1: 0x944A, 2: 0x984A, 3: 0x9C4A},
}

# The HD49334A has the same map.
HD49340 = Chip(
    running=[0x0240, 0x1D01, 0x904A, 0x9003],
    start=[0x0260, *_REPEAT_40[1:]], repeat=_REPEAT_40,
    waits={3: 2000, 4: 2000, 5: 2000}, calibration=(4, 4),
    wake=0x1D01, standby=0x1D11, sleep=0x1D09, normal_power=0x804A, gain_table=GAIN_10_BITS,
    words={
        "analogue_gain": {0: 0x0000, 129: 0x1020, 255: 0x1FE0},
        **_REGISTERS_1_AND_2,
        "output_code": {1: 0x9013, 2: 0x9023, 3: 0x9033},
        "clamp_averaging": {1: 0x9043},
        "differential_reference": {1: 0x9083, 2: 0x9103, 3: 0x9183},
    })

_REPEAT_CDS = [0x8240, 0x1D01, 0x104A, 0x904A, 0x8240, 0x1D01]

HD49351_CDS_ONLY = replace(
    HD49340, running=[0x8240, 0x1D01, 0x904A],
    start=[0x8260, *_REPEAT_CDS[1:]], repeat=_REPEAT_CDS,
    waits={2: 2000, 3: 2000, 4: 2000}, calibration=(3, 3),
    words={
        "analogue_gain": {0: 0x8000, 129: 0x9020, 255: 0x9FE0},
        **_REGISTERS_1_AND_2,
        "sha_filter": {0: 0x1C01, 2: 0x1E01, 3: 0x1F01},
    })

_REPEAT_43 = [0x09A0, 0x2731, 0xA092, 0x0003, 0x0004, 0x0005, 0x00C6, 0x000B, 0xE092]

HD49343 = Chip(
    running=[0x09A0, 0x2731, 0xE092, 0x0003, 0x0004, 0x0005, 0x00C6, 0x000B],
    start=[0x2731, 0x2092, 0xA092, 0x09B0, *_REPEAT_43[1:], 0x09A0], repeat=_REPEAT_43,
    waits={1: 1000, 2: 2000, 11: 1000, 12: 2000}, calibration=(11, 8),
    wake=0x2731, standby=0xA731, sleep=0x6731, normal_power=0xC092,
    gain_table={0: -6, 256: 4, 512: 14, 768: 24, 1023: 34}, settling_lines=20, address_mask=0xF,
    words={
        "analogue_gain": {0: 0x0000, 513: 0x2010, 1023: 0x3FF0},
        "input_filter": {0: 0x2701, 4: 0x2741, 7: 0x2771},
        "shsw_filter": {0: 0x2031, 8: 0x2831, 15: 0x2F31},
        "sha_filter": {1: 0x0731, 2: 0x1731, 4: 0x3731},
        "clamp_level": {56: 0xE002, 136: 0xE0A2, 304: 0xE1F2},
        "clamp_window": {1: 0xE292},
        "dummy_clamp_threshold": {128: 0x0013, 896: 0x0073},
        "dummy_clamp_current": {1: 0x0083, 2: 0x0103, 3: 0x0183},
        "differential_reference": {1: 0x0014, 2: 0x0024, 3: 0x0034},
        "output_code": {1: 0x0084, 2: 0x0104, 3: 0x0184},
        "differential_single_pixel": {1: 0x0404},
        "test_pattern": {1: 0x0804},
        "output_inversion": {1: 0x1004, 2: 0x2004, 3: 0x3004},
        "monitor_output": {6: 0x0015},
        "clamp_lead_in_gain": {3: 0x0006, 4: 0x0046, 5: 0x0086},
        "clamp_lead_in_lines": {1: 0x10C6, 2: 0x20C6, 3: 0x30C6},
        "clamp_half_current": {1: 0x80C6},
        "dummy_clamp_delay": {4: 0x001B, 1016: 0x0FEB},
    })

HD49343_TOP_TEN = HD49343.with_words(
    {0x0004: 0x0204},
    differential_reference={1: 0x0214, 2: 0x0224, 3: 0x0234},
    output_code={1: 0x0284, 2: 0x0304, 3: 0x0384},
    differential_single_pixel={1: 0x0604},
    test_pattern={1: 0x0A04},
    output_inversion={1: 0x1204, 2: 0x2204, 3: 0x3204})

HD49343_VRT_HIGH = replace(
    HD49343.with_words(
        {0x09A0: 0x0E60, 0x09B0: 0x0E70, 0x0003: 0x0403},
        dummy_clamp_threshold={128: 0x0413, 896: 0x0473},
        dummy_clamp_current={1: 0x0483, 2: 0x0503, 3: 0x0583}),
    gain_table={0: -9, 256: 1, 512: 11, 768: 21, 1023: 31})

# Only the phases of the divider in use count. The other ones are left at 0.
_F4_TO_F8 = [0xF40040, 0xF51E19, 0xF60000, 0xF70000, 0xF80000]
_AFTER_GAIN_51 = [0xF11D00, 0xF21009, 0xF29009, 0xF08012, 0xF11D00, *_F4_TO_F8]

HD49351 = Chip(
    running=[0xF08012, 0xF11D00, 0xF29009, *_F4_TO_F8],
    start=[*_F4_TO_F8, 0xF08013, *_AFTER_GAIN_51], repeat=[*_F4_TO_F8, 0xF08012, *_AFTER_GAIN_51],
    waits={7: 2000, 8: 2000, 9: 2000}, calibration=(8, 8),
    wake=0xF11D00, standby=0xF11D02, sleep=0xF11D01, normal_power=0xF28009,
    gain_table=GAIN_10_BITS, ccd_pulses=_F4_TO_F8,
    words={
        "analogue_gain": {0: 0xF08000, 129: 0xF08081, 255: 0xF080FF},
        "output_inversion": {1: 0xF11D08, 2: 0xF11D04, 3: 0xF11D0C},
        "test_pattern": {1: 0xF11D10},
        "sha_filter": {0: 0xF11C00, 2: 0xF11E00, 3: 0xF11F00},
        "shsw_filter": {0: 0xF10100, 8: 0xF12100, 15: 0xF13D00},
        "clamp_level": {14: 0xF29000, 34: 0xF2900A, 76: 0xF2901F},
        "clamp_lead_in_lines": {1: 0xF29109, 2: 0xF29209, 3: 0xF29309},
        "clamp_lead_in_gain": {1: 0xF29409, 2: 0xF29809, 3: 0xF29C09},
        "monitor_output": {1: 0xF40041, 2: 0xF40042, 4: 0xF40044, 6: 0xF40046},
        "gain_latch_on_vd": {1: 0xF400C0},
        "output_code": {1: 0xF40140, 2: 0xF40240, 3: 0xF40340},
        "differential_reference": {1: 0xF40440, 2: 0xF40840, 3: 0xF40C40},
        "sp1_phase": {0: 0xF51E18, 3: 0xF51E1B},
        "sp2_phase": {1: 0xF51E15, 3: 0xF51E1D},
        "adclk_phase": {0: 0xF51E09, 3: 0xF51E39},
        "rg_phase": {1: 0xF51E59, 3: 0xF51ED9},
        "sp1_delay": {1: 0xF60001, 15: 0xF6000F},
        "sp2_delay": {1: 0xF60010, 15: 0xF600F0},
        "adclk_delay": {1: 0xF60100, 15: 0xF60F00},
        "rg_rise_delay": {1: 0xF70001, 15: 0xF7000F},
        "rg_fall_delay": {1: 0xF70010, 15: 0xF700F0},
        "dummy_clamp_current": {1: 0xF70100, 3: 0xF70300},
        "dummy_clamp_threshold": {32: 0xF70400, 224: 0xF71C00},
    })

HD49351_BY_3 = HD49351.with_words(
    {0xF51E19: 0xF51E00, 0xF80000: 0xF8D130},
    sp1_phase={2: 0xF8D132, 5: 0xF8D135},
    sp2_phase={0: 0xF8D100, 5: 0xF8D150},
    adclk_phase={2: 0xF8D230, 5: 0xF8D530},
    rg_phase={0: 0xF88130, 2: 0xF8A130})
