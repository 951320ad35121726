import { type Medium, NONE } from '../medium/medium.js';
import { BACKGROUND, type Color, INLET, mix, OUTLET, TRAPPED } from './colors.js';
import type { Painter } from './painter.js';
import { Raster } from './raster.js';

/** For each cell: sums of red, green and blue, invaded sites, trapped sites. */
const [INVADED_SLOT, TRAPPED_SLOT, SLOTS] = [3, 4, 5];

/** Draws a large lattice as cells, each of one site or the mean of many. Memory follows the picture's size. */
export class CellPainter implements Painter {
  private readonly width: number;
  private readonly height: number;
  private readonly sitesPerSide: number;
  private readonly pixelsPerCell: number;
  private readonly markRadius: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly sums: Float32Array;

  constructor(
    private readonly medium: Medium,
    size: readonly number[],
    room: number,
  ) {
    [this.width, this.height] = size;
    const longest = Math.max(...size);
    this.markRadius = Math.ceil(room / 600);
    const inner = room - 4 * this.markRadius;
    this.sitesPerSide = Math.ceil(longest / inner);
    this.pixelsPerCell = Math.max(1, Math.floor(inner / longest));
    this.columns = Math.ceil(this.width / this.sitesPerSide);
    this.rows = Math.ceil(this.height / this.sitesPerSide);
    this.sums = new Float32Array(SLOTS * this.columns * this.rows);
  }

  trap(site: number): void {
    this.sums[SLOTS * this.cellOf(site) + TRAPPED_SLOT]++;
  }

  invade(_bond: number, site: number, color: Color): void {
    if (site === NONE) return;
    const { sums } = this;
    const at = SLOTS * this.cellOf(site);
    sums[at] += color >> 16;
    sums[at + 1] += (color >> 8) & 255;
    sums[at + 2] += color & 255;
    sums[at + INVADED_SLOT]++;
  }

  finish(): Raster {
    const { medium, columns, rows, pixelsPerCell: side, markRadius } = this;
    const margin = 2 * markRadius;
    const raster = new Raster(columns * side + 2 * margin, rows * side + 2 * margin);
    const fill = (cell: number, color: Color, grow = 0) => {
      const left = margin + (cell % columns) * side - grow;
      const top = margin + (rows - 1 - Math.floor(cell / columns)) * side - grow;
      raster.rectangle(left, top, side + 2 * grow, side + 2 * grow, color);
    };
    raster.rectangle(margin - 1, margin - 1, columns * side + 2, rows * side + 2, TRAPPED);

    // Marks go under the cells, so that they show outside the lattice and hide none of it.
    for (let site = 0; site < medium.siteCount; site++) {
      if (medium.isOutlet(site)) fill(this.cellOf(site), OUTLET, margin);
    }
    const inlets = medium.inlets();
    for (const site of inlets) {
      fill(this.cellOf(site), INLET, margin);
      this.invade(NONE, site, INLET);
    }
    for (let cell = 0; cell < columns * rows; cell++) fill(cell, this.colorOf(cell));
    if (inlets.length === 1) fill(this.cellOf(inlets[0]), INLET, margin);
    return raster;
  }

  private cellOf(site: number): number {
    const { width, sitesPerSide } = this;
    const row = (site / width) | 0;
    return ((row / sitesPerSide) | 0) * this.columns + (((site - row * width) / sitesPerSide) | 0);
  }

  private colorOf(cell: number): Color {
    const { sums, sitesPerSide: side, columns } = this;
    const at = SLOTS * cell;
    const invaded = sums[at + INVADED_SLOT];
    const sites =
      Math.min(side, this.width - (cell % columns) * side) *
      Math.min(side, this.height - Math.floor(cell / columns) * side);
    const ground = mix(BACKGROUND, TRAPPED, sums[at + TRAPPED_SLOT] / (sites - invaded || 1));
    if (invaded === 0) return ground;
    const mean = ((sums[at] / invaded) << 16) | ((sums[at + 1] / invaded) << 8) | (sums[at + 2] / invaded);
    // The root keeps thin branches visible.
    return mix(ground, mean, Math.sqrt(invaded / sites));
  }
}
