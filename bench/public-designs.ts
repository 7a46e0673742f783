// Real RTL on GitHub, and the directives that each needs. The files are not part of this project.

export const PUBLIC_DESIGNS = [
  { name: "dsp_iq_mult", repository: "alexforencich/verilog-dsp", file: "rtl/dsp_iq_mult.v" },
  {
    name: "ad_csc_RGB2CrYCb",
    repository: "analogdevicesinc/hdl",
    file: "library/common/ad_csc_RGB2CrYCb.v",
  },
  { name: "slowfil", repository: "ZipCPU/dspfilters", file: "rtl/slowfil.v" },
  {
    name: "hwbfly",
    repository: "ZipCPU/dblclockfft",
    file: "rtl/hwbfly.v",
    flags: ["--modulo", "o_left", "--modulo", "o_right"],
  },
  {
    name: "quadtbl",
    repository: "ZipCPU/cordic",
    file: "rtl/quadtbl.v",
    flags: ["--modulo", "o_sin"],
  },
  {
    name: "axis_sa",
    repository: "abarajithan11/axis-systolic-array",
    file: "rtl/sa/axis_sa.sv",
    flags: ["--cycles", "16"],
  },
  {
    name: "cic_decimator",
    repository: "alexforencich/verilog-dsp",
    file: "rtl/cic_decimator.v",
    flags: ["--modulo", "output_tdata"],
  },
  {
    name: "cv32e40p_mult",
    repository: "openhwgroup/cv32e40p",
    file: "rtl/cv32e40p_mult.sv",
    sources: ["rtl/include/cv32e40p_pkg.sv"],
    // Only the dot products may be inexact.
    flags: ["--modulo", "result_o", "--exact-when", "operator_i[2:1] != 2'b10"],
  },
  { name: "multiplier", repository: "dawsonjon/fpu", file: "multiplier/multiplier.v" },
];
