const NODES = 12;
const PIECES_PER_UNIT = 4;
const REACH = 32;

function fitPiece(exact: (x: number) => number, piece: number): Float64Array {
  const coefficients = new Float64Array(NODES);
  for (let node = 0; node < NODES; node++) {
    const angle = (Math.PI * (node + 0.5)) / NODES;
    const value = exact((piece + 0.5 + 0.5 * Math.cos(angle)) / PIECES_PER_UNIT);
    for (let k = 0; k < NODES; k++) coefficients[k] += (2 / NODES) * value * Math.cos(k * angle);
  }
  return coefficients;
}

/**
 * A fast stand-in for a slow smooth function, good to about twelve digits: a Chebyshev series on each
 * quarter unit, fitted when first needed. Beyond ±32 the function itself answers.
 */
export function interpolated(exact: (x: number) => number): (x: number) => number {
  const pieces: (Float64Array | null)[] = new Array(2 * REACH * PIECES_PER_UNIT).fill(null);
  return (x) => {
    if (!(Math.abs(x) < REACH)) return exact(x);
    const piece = Math.floor(x * PIECES_PER_UNIT);
    const slot = piece + REACH * PIECES_PER_UNIT;
    pieces[slot] ??= fitPiece(exact, piece);
    const coefficients = pieces[slot];
    const y = 2 * (x * PIECES_PER_UNIT - piece) - 1;
    let next = 0;
    let afterNext = 0;
    for (let k = NODES - 1; k > 0; k--) {
      const current = 2 * y * next - afterNext + coefficients[k];
      afterNext = next;
      next = current;
    }
    return y * next - afterNext + coefficients[0] / 2;
  };
}
