# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/spi/renesas,hd49340f.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Renesas HD49334A, HD49340, HD49343 and HD49351 CCD analog front ends

maintainers:
  - Hd493xx maintainers <maintainers@users.noreply.hd493xx.example>

description:
  These chips turn the analog output of a CCD into pixels on a parallel bus.
  Each has a correlated double sampler, a programmable gain amplifier, a black
  level clamp and an ADC of 10 bits (12 on the HD49343), and is set up through
  a write-only serial port. The HD49351 also holds the CCD's timing generator.
  The others take their sampling and blanking pulses from an external one.

properties:
  compatible:
    enum:
      - renesas,hd49334af
      - renesas,hd49334ahf
      - renesas,hd49334ahnp
      - renesas,hd49334anp
      - renesas,hd49340f
      - renesas,hd49340hf
      - renesas,hd49340hnp
      - renesas,hd49340np
      - renesas,hd49343hnp
      - renesas,hd49343np
      - renesas,hd49351bp
      - renesas,hd49351hbp

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 5000000

  clocks:
    maxItems: 1
    description:
      The pixel clock on ADCLK. On an HD49351 that runs its timing generator,
      the clock on CLK_in, which the chip divides to make the pixel clock.

  vdd-supply:
    description: The rail that feeds both AVDD and DVDD.

  drdvdd-supply:
    description:
      The rail of the output buffers (DRDVDD, or DVDD2 on the HD49343 and
      HD49351), where it is not the one on AVDD and DVDD.

  vref-supply:
    description:
      The source of the ADC's reference voltages on VRT and VRB, where they come
      from outside the chip.

  enable-gpios:
    maxItems: 1
    description: The line on OEB, the active-low enable of the data outputs.

  reset-gpios:
    maxItems: 1
    description: The line on the active-low Reset pin.

  vblank-gpios:
    maxItems: 1
    description:
      A signal from the timing generator that is active for as long as vertical
      blanking lasts, or a shorter pulse at its start if the node has
      renesas,vblank-duration-us. Chips that read one CCD may share the line.

  firmware-name:
    maxItems: 1
    description:
      The file with the timing generator's register values for this board's CCD.

  renesas,adc-bias-disable:
    type: boolean
    description:
      The board biases ADCIN itself, so the chip's centre bias has to be off.

  renesas,adc-input:
    type: boolean
    description: The signal is wired to ADCIN instead of CDSIN.

  renesas,cds-only:
    type: boolean
    description:
      Test2 is strapped low. The timing generator is then unused, and the pixel
      clock and the pulses come from outside.

  renesas,clamp-capacitor-picofarads:
    minimum: 1
    description:
      The feedback capacitor of the black level clamp, C3 in the datasheets.

  renesas,clock-divider:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [2, 3]
    default: 2
    description: The ratio of CLK_in to the CCD's pixel clock.

  renesas,h-drive-strength-microamp:
    enum: [2000, 4000, 6000, 10000, 12000, 14000, 16000, 18000, 20000, 24000,
           26000, 28000, 30000]
    default: 14000
    description:
      The drive that the CCD needs on H1 and H2. It is a sum of the chip's
      buffers of 2, 4, 10 and 14 mA.

  renesas,input-bias:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [always, dummy, obp]
    default: always
    description:
      When the CDS input is biased, which is all the time, during the dummy
      clamp pulse, or for eight clocks after OBP.

  renesas,obp-active-high:
    type: boolean
    description: The optical black pulse, OBP, is active high instead of low.

  renesas,obp-during-pblk:
    type: boolean
    description: OBP is also valid while the preblanking pulse, PBLK, is active.

  renesas,obp-falling-edge:
    type: boolean
    description: OBP is valid on the falling edge of ADCLK, not the rising one.

  renesas,sp-pblk-active-high:
    type: boolean
    description:
      PBLK and the two sampling pulses are active high instead of low.

  renesas,vblank-duration-us:
    minimum: 1
    description:
      The line in vblank-gpios is only a short VD pulse. Vertical blanking lasts
      this long from its leading edge.

  renesas,vrt-microvolt:
    enum: [2000000, 2400000]
    default: 2000000
    description:
      The ADC's top reference, which sets the CDS input range to 1.4 or 2.0 V
      peak to peak. 2.4 V needs a supply of at least 3.1 V.

  renesas,wide-obp:
    type: boolean
    description: The timing generator gives OBP in its wide form.

  renesas,wire-order:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7
    description: |
      The order in which the chip takes a 24-bit word, which its datasheet
      leaves open. A wrong one writes to the timing generator and can harm the
      CCD, so find it with the CCD disconnected.
        0 - high data byte, low data byte, address, each with its LSB first
        1 - address, low data byte, high data byte, each with its MSB first
        2 - address, low data byte, high data byte, each with its LSB first
        3 - high data byte, low data byte, address, each with its MSB first
        4 - low data byte, high data byte, address, each with its LSB first
        5 - address, high data byte, low data byte, each with its MSB first
        6 - address, high data byte, low data byte, each with its LSB first
        7 - low data byte, high data byte, address, each with its MSB first

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: The parallel data output.

        properties:
          endpoint:
            $ref: /schemas/media/video-interfaces.yaml#
            unevaluatedProperties: false

            properties:
              bus-type:
                const: 5 # MEDIA_BUS_TYPE_PARALLEL

              bus-width:
                enum: [8, 10, 12]
                description:
                  All of the chip's data lines if absent. A narrower bus has the
                  top ones.

              data-shift:
                enum: [0, 2, 4]
                default: 0

      port@1:
        $ref: /schemas/graph.yaml#/properties/port
        description: The analog input, from the CCD.

required:
  - compatible
  - reg
  - clocks

dependencies:
  renesas,vblank-duration-us: [ vblank-gpios ]

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

  # Only the QFP packages have OEB.
  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - renesas,hd49334af
                - renesas,hd49334ahf
                - renesas,hd49340f
                - renesas,hd49340hf
    then:
      properties:
        enable-gpios: false

  - if:
      properties:
        compatible:
          contains:
            enum:
              - renesas,hd49343hnp
              - renesas,hd49343np
    then:
      properties:
        renesas,adc-bias-disable: false

        # All twelve lines, the top ten or the top eight.
        ports:
          properties:
            port@0:
              properties:
                endpoint:
                  if:
                    properties:
                      bus-width:
                        const: 10
                    required:
                      - bus-width
                  then:
                    properties:
                      data-shift:
                        const: 2
                    required:
                      - data-shift
                  else:
                    if:
                      properties:
                        bus-width:
                          const: 8
                      required:
                        - bus-width
                    then:
                      properties:
                        data-shift:
                          const: 4
                      required:
                        - data-shift
                    else:
                      properties:
                        data-shift:
                          const: 0
    else:
      properties:
        vref-supply: false
        renesas,input-bias: false
        renesas,obp-during-pblk: false
        renesas,vrt-microvolt: false
        renesas,wide-obp: false

        # All ten lines, or the top eight.
        ports:
          properties:
            port@0:
              properties:
                endpoint:
                  if:
                    properties:
                      bus-width:
                        const: 8
                    required:
                      - bus-width
                  then:
                    properties:
                      data-shift:
                        const: 2
                    required:
                      - data-shift
                  else:
                    properties:
                      bus-width:
                        const: 10
                      data-shift:
                        const: 0

  - if:
      properties:
        compatible:
          contains:
            enum:
              - renesas,hd49351bp
              - renesas,hd49351hbp
    then:
      properties:
        renesas,adc-bias-disable: false
        renesas,obp-active-high: false
        renesas,sp-pblk-active-high: false
      anyOf:
        - required:
            - renesas,wire-order
        - required:
            - renesas,cds-only
    else:
      properties:
        firmware-name: false
        reset-gpios: false
        renesas,cds-only: false
        renesas,clock-divider: false
        renesas,h-drive-strength-microamp: false
        renesas,wire-order: false

  # CDS-only mode has 16-bit words, which cannot reach the registers behind these.
  - if:
      required:
        - renesas,cds-only
    then:
      properties:
        firmware-name: false
        renesas,clock-divider: false
        renesas,h-drive-strength-microamp: false
        renesas,obp-falling-edge: false
        renesas,wire-order: false

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        afe@0 {
            compatible = "renesas,hd49340f";
            reg = <0>;
            clocks = <&pixel_clock>;
            enable-gpios = <&gpio 24 GPIO_ACTIVE_LOW>;
            spi-max-frequency = <4000000>;
            vblank-gpios = <&gpio 25 GPIO_ACTIVE_HIGH>;
            vdd-supply = <&vdd_3v0>;
            renesas,clamp-capacitor-picofarads = <1000000>;

            ports {
                #address-cells = <1>;
                #size-cells = <0>;

                port@0 {
                    reg = <0>;

                    endpoint {
                        bus-width = <10>;
                        pclk-sample = <1>;
                        remote-endpoint = <&receiver_in>;
                    };
                };

                port@1 {
                    reg = <1>;

                    endpoint {
                        remote-endpoint = <&ccd_out>;
                    };
                };
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        afe@0 {
            compatible = "renesas,hd49351hbp";
            reg = <0>;
            clocks = <&clock_72mhz>;
            firmware-name = "ccd-timing.bin";
            reset-gpios = <&gpio 23 GPIO_ACTIVE_LOW>;
            spi-max-frequency = <4000000>;
            vdd-supply = <&vdd_3v0>;
            renesas,clock-divider = <3>;
            renesas,h-drive-strength-microamp = <16000>;
            renesas,wire-order = <0>;
        };
    };
...
