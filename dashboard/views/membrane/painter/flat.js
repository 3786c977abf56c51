// Paints the sheets without WebGL, triangle by triangle from back to front. The camera never looks from
// below, so a later sheet lies over an earlier one.

const middle = (...spots) => spots[0].map((_, axis) => spots.reduce((sum, spot) => sum + spot[axis], 0) / spots.length)

function paintTriangles({triangles, z, lowest, colours, lights, crisp}, spots, layer) {
  const shade = (node) => [0, 8, 16].map((shift) => lights[node] * ((colours[node] >> shift) & 255))
  function fill(outline, colour) {
    layer.beginPath()
    for (const [x, y] of outline) layer.lineTo(x, y)
    layer.closePath()
    layer.fillStyle = layer.strokeStyle = `rgb(${colour})`
    layer.fill()
    layer.stroke()
  }
  const all = Array.from({length: triangles.length / 3}, (_, k) => [0, 1, 2].map((corner) => triangles[3 * k + corner]))
  const depth = ([a, b, c]) => spots[a][2] + spots[b][2] + spots[c][2]
  for (const nodes of all.sort((a, b) => depth(b) - depth(a))) {
    if (nodes.some((node) => z[node] < lowest)) continue
    const at = nodes.map((node) => spots[node])
    if (!crisp || nodes.every((node) => colours[node] == colours[nodes[0]])) fill(at, middle(...nodes.map(shade)))
    else nodes.forEach((node, k) => fill([at[k], middle(at[k], at[(k + 1) % 3]), middle(...at), middle(at[k], at[(k + 2) % 3])], shade(node)))
  }
}

function paintEdges({edges, colours}, spots, layer) {
  layer.strokeStyle = `rgb(${[0, 8, 16].map((shift) => (colours[0] >> shift) & 255)})`
  for (const [from, to] of ends(edges, (node) => spots[node])) {
    layer.beginPath()
    layer.moveTo(from[0], from[1])
    layer.lineTo(to[0], to[1])
    layer.stroke()
  }
}

// A sheet is painted solid and outlined, and only then made translucent, or its seams would show.
function paintFlat(sheets, camera, context) {
  const {width, height} = context.canvas
  for (const sheet of sheets) {
    const layer = Object.assign(document.createElement("canvas"), {width, height}).getContext("2d")
    layer.setTransform(context.getTransform())
    layer.lineJoin = "round"
    const spots = Array.from(sheet.s, (s, node) => camera.project(s, sheet.t[node], sheet.z[node] + (sheet.lift ?? 0)))
    ;(sheet.triangles ? paintTriangles : paintEdges)(sheet, spots, layer)
    context.globalAlpha = sheet.opacity
    context.drawImage(layer.canvas, 0, 0, camera.width, camera.height)
  }
  context.globalAlpha = 1
}
