// The colours of the figures. A test looks at them as colour-blind readers do.

/** Okabe and Ito's colours, without the yellow that is lost on white. The ink stands in for their black. */
export const seriesColours = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];

export const themes = {
  light: { paper: '#ffffff', ink: '#222222', grid: '#dddddd', faintGrid: '#f2f2f2' },
  dark: { paper: '#15171a', ink: '#e4e4e4', grid: '#3c4046', faintGrid: '#23262b' },
};
export type Theme = typeof themes.light;

/** Viridis (van der Walt and Smith, CC0), at nine even steps. */
export const sequential = [
  '#440154',
  '#472d7b',
  '#3b528b',
  '#2c728e',
  '#21918c',
  '#28ae80',
  '#5ec962',
  '#addc30',
  '#fde725',
];
/** Blue to red through a light grey, after Moreland (2009), "Diverging color maps for scientific visualization". */
export const diverging = [
  '#3b4cc0',
  '#6282ea',
  '#8db0fe',
  '#b8d0f9',
  '#dddddd',
  '#f5c4ad',
  '#f49a7b',
  '#de604d',
  '#b40426',
];
