// Turns a pose into the sheets of one half, and says which nodes get a mark.

const CROWDED = 1000 // pairs, from which the dots of contact would merge
const MOST_MARKS = 400 // of one kind; more would hide each other, so their cells are painted instead
const FEW_CELLS = 12 // so few cells of a class are easy to miss, and get marks too
const OPACITY = {obstacle: 0.6, mesh: 0.85, plan: 0.4}
const RELIEF = {plain: 0.46, coloured: 0.25} // a coloured sheet must still match its legend
const HAIR = 0.012 // of the z axis: between sheets that touch, or they would flicker through each other

const ends = (edges, spot) => Array.from({length: edges.length / 2}, (_, k) => [spot(edges[2 * k]), spot(edges[2 * k + 1])])
const tally = (codes, looks) => codes.reduce((counts, code) => (counts[code]++, counts), looks.map(() => 0))

const knownEdges = new WeakMap()
function edgesOf({triangles, s}) {
  if (!knownEdges.has(triangles)) {
    const keys = new Set()
    triangles.forEach((a, k) => {
      const b = triangles[k % 3 == 2 ? k - 2 : k + 1]
      keys.add(Math.min(a, b) * s.length + Math.max(a, b))
    })
    knownEdges.set(triangles, Int32Array.from([...keys].flatMap((key) => [Math.floor(key / s.length), key % s.length])))
  }
  return knownEdges.get(triangles)
}

// The colour of every node, and for each look the pairs that are marked with it.
function colouring({s, pair_nodes, kinds, paint}, look) {
  const colours = new Uint32Array(s.length).fill(packed(look.colours.membrane))
  if (paint?.shades) {
    const palette = look.colourings[paint.name].palette.map(packed)
    return {colours: colours.map((_, node) => palette[paint.shades[node]]), marked: []}
  }
  const [codes, looks] = paint ? [paint.classes, look.classes] : [kinds, look.kinds]
  const counts = tally(codes, looks)
  const marked = looks.map((each, code) => {
    if (each.kind == "free") return [each, []]
    const crowded = each.flag ? counts[code] > MOST_MARKS : codes.length > CROWDED
    const pairs = [...codes.keys()].filter((pair) => codes[pair] == code)
    const colour = packed(paint || crowded ? each.colour : each.flag ? look.colours.membrane : look.colours.touched)
    for (const pair of pairs) colours[pair_nodes[pair]] = colour + (crowded && each.flag ? SOLID : 0)
    return [each, (paint ? each.flag && counts[code] <= FEW_CELLS : !crowded) ? pairs : []]
  })
  return {colours, marked, crisp: Boolean(paint) || codes.length > CROWDED || counts.some((count, code) => looks[code].flag && count > MOST_MARKS)}
}

function layers(half, pose, look, [low, high], sides) {
  const {s, t, z, triangles, paint} = pose
  const {marked, ...coloured} = colouring(pose, look)
  const lit = (sheet) => ({...sheet, lights: lighting(sheet, sides)})
  const plain = (name, nodes) => new Uint32Array(nodes.length).fill(packed(look.colours[name]))
  const membrane = {s, t, z, triangles, ...coloured, opacity: paint ? 1 : OPACITY[half], relief: RELIEF[paint ? "coloured" : "plain"]}
  const hair = HAIR * (high - low)
  // An opaque membrane can hide its own boundary, so that is then painted with it.
  const sheets = [lit(membrane), ...(paint ? [{s, t, z, lift: hair, edges: pose.boundary, colours: plain("ink", s), opacity: 1}] : [])]
  if (half != "obstacle") {
    const opacity = clamp(12 / Math.sqrt(s.length), 0.12, 0.6) // so that a fine mesh is grey, not black
    const floor = {s, t, z: z.map(() => low), edges: edgesOf(pose), colours: plain("muted", s), opacity}
    return {marked, sheets: [floor, ...sheets]}
  }
  const ground = {s: pose.ground_s ?? s, t: pose.ground_t ?? t, z: pose.ground_z, triangles: pose.ground_triangles ?? triangles}
  const obstacle = {...lit({...ground, relief: RELIEF.plain}), lift: -hair, lowest: low - 2 * hair, opacity: 1, colours: plain("obstacle", ground.s)}
  return {marked, sheets: [obstacle, ...sheets]}
}
