export type Point = [x: number, y: number];

/** An affine map from one touch's pixels to another's: its matrix, and a point where it is surest with its image. */
export type Pose = [xx: number, xy: number, yx: number, yy: number, ...from: Point, ...to: Point];

export const IN_PLACE: Pose = [1, 0, 0, 1, 0, 0, 0, 0];

export const moved = ([xx, xy, yx, yy, fromX, fromY, toX, toY]: Pose, x: number, y: number): Point => [
  toX + xx * (x - fromX) + xy * (y - fromY),
  toY + yx * (x - fromX) + yy * (y - fromY),
];

/** The first, and then the second. */
export const chained = ([xx, xy, yx, yy, fromX, fromY, toX, toY]: Pose, second: Pose): Pose => [
  second[0] * xx + second[1] * yx,
  second[0] * xy + second[1] * yy,
  second[2] * xx + second[3] * yx,
  second[2] * xy + second[3] * yy,
  fromX,
  fromY,
  ...moved(second, toX, toY),
];

export function inverse([xx, xy, yx, yy, fromX, fromY, toX, toY]: Pose): Pose {
  const area = xx * yy - xy * yx;
  return [yy / area, -xy / area, -yx / area, xx / area, toX, toY, fromX, fromY];
}

export const centreOf = (points: Point[]): Point =>
  points.reduce(([sumX, sumY], [x, y]) => [sumX + x / points.length, sumY + y / points.length], [0, 0]);

/** The same map, told from another point. */
export const around = (pose: Pose, [x, y]: Point): Pose => [
  pose[0],
  pose[1],
  pose[2],
  pose[3],
  x,
  y,
  ...moved(pose, x, y),
];
