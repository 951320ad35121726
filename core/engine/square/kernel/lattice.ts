export let width: i32 = 0;
export let siteCount: i32 = 0;
let drainsOnAllSides = false;

export function setLattice(columns: i32, rows: i32, allSides: bool): void {
  width = columns;
  siteCount = columns * rows;
  drainsOnAllSides = allSides;
}

export function columnOf(site: i32): i32 {
  return <u32>site % <u32>width;
}

export function isInner(site: i32): bool {
  return (
    <u32>(columnOf(site) - 1) < <u32>max(width - 2, 0) && <u32>(site - width) < <u32>(siteCount - 2 * width)
  );
}

/** Whether any site from `first` up to `end`, in the row that begins at `rowStart`, is an outlet. */
export function holdsOutlet(first: i32, end: i32, rowStart: i32): bool {
  if (rowStart === siteCount - width) return true;
  return drainsOnAllSides && (rowStart === 0 || first === rowStart || end === rowStart + width);
}

export function firstOutlet(): i32 {
  return drainsOnAllSides ? 0 : siteCount - width;
}

export function isOutlet(site: i32): bool {
  return holdsOutlet(site, site + 1, site - columnOf(site));
}
