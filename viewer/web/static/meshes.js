// All that is on show, by the keys that Python gave it. The meshes are kept apart, since Vue has
// no need to watch them.
const page = Vue.shallowReactive({});
const meshes = new Map();

function showChanges(changes) {
  for (const [key, value] of Object.entries(changes)) {
    if (key[0] != "#") page[key] = value;
    else if (!value) meshes.delete(key);
    else if (!meshes.has(key)) meshes.set(key, unpacked(value));
  }
}

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return bytes;
}

function unpacked({ points, cells, normals, colours, corners }) {
  points = new Float32Array(bytesOf(points).buffer);
  const Indices = points.length / 3 > 2 ** 16 ? Uint32Array : Uint16Array;
  return {
    points,
    corners,
    cells: new Indices(bytesOf(cells).buffer),
    normals: normals && Float32Array.from(new Int8Array(bytesOf(normals).buffer), (value) => value / 127),
    colours: colours && bytesOf(colours),
  };
}

const rgbOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

// A layer's meshes as one, with its cells as vtk.js takes them: each after its count of corners.
function joined(parts) {
  const every = parts.map(([key]) => meshes.get(key));
  const total = (count) => every.reduce((sum, mesh) => sum + count(mesh), 0);
  const { corners } = every[0];
  const points = new Float32Array(total((mesh) => mesh.points.length));
  const cells = new Uint32Array(total((mesh) => (mesh.cells.length / corners) * (corners + 1)));
  const normals = every.every((mesh) => mesh.normals) ? new Float32Array(points.length) : null;
  const colours = parts[0][1] || every[0].colours ? new Uint8Array(points.length) : null;
  let [start, next] = [0, 0];
  every.forEach((mesh, index) => {
    points.set(mesh.points, start);
    normals?.set(mesh.normals, start);
    const tint = parts[index][1] && rgbOf(parts[index][1]);
    colours?.set(mesh.colours ?? mesh.points.map((_, n) => tint[n % 3]), start);
    for (let n = 0; n < mesh.cells.length; n++) {
      if (n % corners == 0) cells[next++] = corners;
      cells[next++] = mesh.cells[n] + start / 3;
    }
    start += mesh.points.length;
  });
  return { points, cells, corners, normals, colours };
}

// The names of the rooms on a line of sight, the nearest first.
function roomsAlong({ point, heading }) {
  const found = [];
  for (const [name, key] of page.targets ?? []) {
    const { points, cells } = meshes.get(key);
    const corner = (n) => [0, 1, 2].map((axis) => points[3 * cells[n] + axis] - point[axis]);
    let nearest = Infinity;
    for (let n = 0; n < cells.length; n += 3) {
      const [a, b, c] = [corner(n), corner(n + 1), corner(n + 2)];
      const sides = [cross(b, c), cross(c, a), cross(a, b)].map((side) => dot(side, heading));
      if (sides.every((side) => side > 0) || sides.every((side) => side < 0)) {
        const reach = dot(a, cross(b, c)) / (sides[0] + sides[1] + sides[2]);
        if (reach > 0) nearest = Math.min(nearest, reach);
      }
    }
    if (name && nearest < Infinity) found.push([nearest, name]);
  }
  return found.sort((first, second) => first[0] - second[0]).map(([, name]) => name);
}
