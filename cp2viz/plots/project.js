// Body of a CustomJSTransform: coordinate `axis` (0, 1, or 2 for depth) of the points as now turned.
const [x, y, z] = columns.map((name) => points.data[name])
const row = view.data.matrix.slice(3 * axis, 3 * axis + 3)
return Float64Array.from(x, (_, i) => {
  const turned = points.data.turns[i] ? row[0] * x[i] + row[1] * y[i] + row[2] * z[i] : [x[i], y[i], z[i]][axis]
  return offset + scale * turned
})
