// Draws what lies under and over the sheets: axes, lines and marks.

// The inspector's shapes, on the square from −1 to 1.
const SHAPES = {
  circle: "M1 0A1 1 0 0 0-1 0A1 1 0 0 0 1 0Z",
  square: "M-1-1H1V1H-1Z",
  diamond: "M0-1L.67 0L0 1L-.67 0Z",
  triangle: "M0-1.15L1 .58H-1Z",
  star: "M0-1L.24-.31H.95L.38 .12L.59 .81L0 .38L-.59 .81L-.38 .12L-.95-.31H-.24Z",
}

const upTo = (first, last) => Array.from({length: last - first + 1}, (_, k) => first + k)
const numeral = (value) => {
  const size = Math.abs(value)
  const text = size && (size < 1e-3 || size >= 1e7) ? Number(value.toPrecision(6)).toExponential() : `${+value.toPrecision(6)}`
  return text.replaceAll("-", "−").replace("+", "")
}

function ticks(low, high, steps = 3) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / steps))
  const step = decade * [1, 2, 5, 10].find((factor) => (high - low) / (factor * decade) <= steps + 0.01)
  return upTo(Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)).map((k) => k * step)
}

class Ink {
  // `size` enlarges text and lines in a large frame.
  constructor(context, look, size) {
    Object.assign(this, {context, look, size, colours: look.colours})
    this.shapes = Object.fromEntries(Object.entries(SHAPES).map(([name, path]) => [name, new Path2D(path)]))
  }

  lines(paths, colour, width) {
    const {context} = this
    context.beginPath()
    for (const path of paths) path.forEach(([x, y], k) => (k ? context.lineTo(x, y) : context.moveTo(x, y)))
    Object.assign(context, {strokeStyle: colour, lineWidth: width * this.size, lineJoin: "round", lineCap: "round"}).stroke()
  }

  text(text, [x, y], {colour = this.colours.muted, style = "", pixels = 12, align = "center"} = {}) {
    const font = `${style} ${pixels * this.size}px ${this.look.font}`
    Object.assign(this.context, {font, fillStyle: colour, textAlign: align, textBaseline: "middle"}).fillText(text, x, y)
    return this.context.measureText(text).width
  }

  marks(spots, shape, pixels, fill, outline) {
    const {context} = this
    Object.assign(context, {fillStyle: fill, strokeStyle: outline, lineWidth: (4 * this.size) / pixels, lineJoin: "round"})
    for (const [x, y] of spots) {
      context.save()
      context.transform(pixels / 2, 0, 0, pixels / 2, x, y)
      if (outline) context.stroke(this.shapes[shape])
      context.fill(this.shapes[shape])
      context.restore()
    }
  }

  // s and t are labelled along the floor's near edges, and z at its leftmost corner.
  axes(camera, {origin, extent}, [low, high]) {
    const [wide, deep] = extent
    const at = (s, t, z = low) => camera.project(s, t, z)
    const nearer = (a, b) => (camera.plan ? false : at(...b)[2] < at(...a)[2] - 1e-9)
    const [front, side] = [nearer([0, 0], [0, deep]) ? deep : 0, nearer([0, 0], [wide, 0]) ? wide : 0]
    const [left, right] = [wide - side, deep - front]
    // A short side has room for fewer numbers.
    const [sTicks, tTicks] = extent.map((length, k) =>
      ticks(origin[k], origin[k] + length, length < Math.max(...extent) / 2 ? 1 : 3).map((tick) => tick - origin[k]))
    const zTicks = camera.plan ? [] : ticks(low, high)
    const corners = [[0, 0], [wide, 0], [wide, deep], [0, deep]]
    const grid = [
      [...corners, corners[0]].map((corner) => at(...corner)),
      ...sTicks.map((s) => [at(s, 0), at(s, deep)]),
      ...tTicks.map((t) => [at(0, t), at(wide, t)]),
      ...zTicks.map((z) => [at(left, front, z), at(left, right, z), at(side, right, z)]),
    ]
    const post = corners.reduce((a, b) => (at(...b)[0] < at(...a)[0] ? b : a))
    this.lines([...grid, [at(...post), at(...post, high)]], this.colours.grid, 1)

    const name = {colour: this.colours.ink, style: "italic", pixels: 14}
    const label = (text, spot, inside, pixels, style) => {
      const [[x, y], [x0, y0]] = [at(...spot), at(...inside)]
      const step = (pixels * this.size) / (Math.hypot(x - x0, y - y0) || 1)
      this.text(text, [x + 1.3 * step * (x - x0), y + step * (y - y0)], style)
    }
    const beside = (z, pixels = 6) => [at(...post, z)[0] - pixels * this.size, at(...post, z)[1]]
    const above = (z) => (beside(low)[1] - beside(z)[1]) / this.size // pixels
    const upright = zTicks.length > 0 && above(high) >= 14 * zTicks.length
    const taken = (spot) => upright && `${spot}` == `${post}` // a number there would be read as a height
    for (const s of sTicks) if (!taken([s, front])) label(numeral(s + origin[0]), [s, front], [s, deep / 2], 12)
    for (const t of tTicks) if (!taken([side, t])) label(numeral(t + origin[1]), [side, t], [wide / 2, t], 12)
    const between = (places, length) => (places.length > 1 ? (places.at(-1) + places.at(-2)) / 2 : places[0] < length / 2 ? length : 0)
    const [s, t] = [between(sTicks, wide), between(tTicks, deep)]
    label("s", [s, front], [s, deep / 2], 15, name)
    label("t", [side, t], [wide / 2, t], 14, name)
    if (!upright) return
    const widths = zTicks.map((z) => this.text(numeral(z), beside(z), {align: "right"}))
    const shortest = widths.indexOf(Math.min(...widths))
    this.text("z", beside(zTicks[shortest], widths[shortest] / this.size + 19), name)
  }

  // `marked` has pairs for each look. Where marks crowd, white rims would merge into a pale band.
  kinds(marked, spot, spacing, crowded) {
    const [pixels, least] = [clamp(0.4 * spacing, 3, 9 * this.size), (crowded ? 4 : 5.5) * this.size]
    for (const [{flag, marker, size, colour, hollow}, pairs] of marked) {
      const [fill, outline] = hollow ? ["white", colour] : [colour, flag && (!crowded || pairs.length <= FEW_CELLS) && "white"]
      this.marks(pairs.map(spot), marker, flag ? size * Math.max(pixels, least) : pixels, fill, outline)
    }
  }
}
