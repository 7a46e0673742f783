/** Static CMOS cells that area is counted in where no library is named. Plain data. */
export interface StandardCells {
  /** One placement site, in µm². */
  siteArea: number;
  /** In sites. `plain2` is an AND, an OR, a NOR or a buffer. */
  widths: Record<
    "inverter" | "nand2" | "plain2" | "nand3" | "nor3" | "aoi21" | "aoi22" | "mux" | "xor",
    number
  >;
}

export const FREEPDK45: StandardCells = {
  siteArea: 0.4693,
  widths: {
    inverter: 3,
    nand2: 4,
    plain2: 5,
    nand3: 5,
    nor3: 6,
    aoi21: 6,
    aoi22: 7,
    mux: 8,
    xor: 10,
  },
};
