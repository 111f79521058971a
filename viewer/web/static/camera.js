// A camera that turns about a point and keeps the horizon level. It is plain data, so that it can
// be handed to another tab.
const SLOPE = Math.tan((looks.view_angle * Math.PI) / 360);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const plus = (a, b, times = 1) => a.map((value, axis) => value + times * b[axis]);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function axesOf({ bearing, elevation }) {
  const [turn, tilt] = [bearing, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const back = [Math.cos(turn) * Math.cos(tilt), -Math.sin(turn) * Math.cos(tilt), Math.sin(tilt)];
  const right = [Math.sin(turn), Math.cos(turn), 0];
  return [right, cross(back, right), back];
}

// Each pair of opposite sides of the view is pushed in until it touches the points.
function cameraFor({ points, bearing, elevation, is_flat, number }, aspect) {
  const axes = axesOf({ bearing, elevation });
  const seen = points.map((point) => axes.map((axis) => dot(point, axis)));
  const depths = seen.map((point) => point[2]);
  const depth = (Math.min(...depths) + Math.max(...depths)) / 2;
  const [across, up] = [0.88 * SLOPE * aspect, 0.78 * SLOPE].map((slope, axis) => {
    const spread = (point) => (is_flat ? 0 : slope * (point[2] - depth));
    const high = Math.max(...seen.map((point) => point[axis] + spread(point)));
    const low = Math.min(...seen.map((point) => point[axis] - spread(point)));
    return { middle: (high + low) / 2, distance: (high - low) / (2 * slope) };
  });
  const focus = [across.middle, up.middle, depth].reduce((sum, by, n) => plus(sum, axes[n], by), [0, 0, 0]);
  return { bearing, elevation, focus, distance: Math.max(across.distance, up.distance), is_flat, number };
}

// How a camera sees a window of this size, with the ship placed by a matrix in columns.
function lensOf(camera, { width, height }, matrix) {
  const [right, up, back] = axesOf(camera);
  const eye = plus(camera.focus, back, camera.distance);
  const turn = [0, 4, 8].map((start) => matrix.slice(start, start + 3));
  const shift = matrix.slice(12, 15);
  const pixel = (2 * SLOPE) / height;
  const onBoard = (direction) => turn.map((axis) => dot(axis, direction));
  return {
    eye, right, up, pixel, turn,
    project(point) {
      const from = plus(point.reduce((sum, by, n) => plus(sum, turn[n], by), shift), eye, -1);
      const range = camera.is_flat ? camera.distance : -dot(from, back);
      if (range <= 0) return null;
      return [width / 2 + dot(from, right) / (range * pixel), height / 2 - dot(from, up) / (range * pixel)];
    },
    // In hull axes. A flat view's starts well outside the ship, however near the camera is.
    ray(x, y, size) {
      const aside = plus(plus([0, 0, 0], right, (x - width / 2) * pixel), up, (height / 2 - y) * pixel);
      const start = camera.is_flat ? plus(plus(eye, aside, camera.distance), back, size) : eye;
      const heading = camera.is_flat ? plus([0, 0, 0], back, -1) : plus(aside, back, -1);
      const shrunk = camera.is_flat ? camera.distance / (camera.distance + size) : 1;
      return { point: onBoard(plus(start, shift, -1)), heading: onBoard(heading), pixel: pixel * shrunk };
    },
  };
}
