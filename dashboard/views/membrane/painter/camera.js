// Looks at the box of (s, t, z) from a direction, and fits that box into a frame of any shape.

const BOX = {side: 1.3, height: 0.5} // the lengths on screen of the floor's longer side and of the z axis
const DISTANCE = 5
const HOME = {turn: 0.36, tilt: 0.46, zoom: 1, panX: 0, panY: 0} // angles in radians
const MARGIN = {left: 52, right: 34, top: 8, bottom: 20} // pixels, for the axes' labels
const PLAN_MARGIN = {left: 42, right: 20, top: 12, bottom: 36}
const PLAN_STRETCH = 2 // a plan may be this much wider than true, which makes dragging finer

const clamp = (value, low, high) => Math.min(Math.max(value, low), high)
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]

class Camera {
  constructor(plan) {
    this.plan = plan
    this.reset()
  }

  reset() {
    Object.assign(this, HOME)
  }

  get moved() {
    return Object.keys(HOME).some((key) => this[key] != HOME[key])
  }

  orbit(right, down) {
    this.turn -= right
    this.tilt = clamp(this.tilt + down, 0, Math.PI / 2)
  }

  slide(right, down) {
    const most = (this.zoom - 1) / 2
    this.panX = clamp(this.panX + right / this.width, -most, most)
    this.panY = clamp(this.panY + down / this.height, -most, most)
  }

  // The spot under (x, y) stays where it is. Zoomed right out, the box is back in its frame.
  magnify(factor, x, y) {
    const zoom = clamp(this.zoom * factor, 1, 12)
    const growth = zoom / this.zoom - 1
    this.zoom = zoom
    this.slide(growth * ((this.panX + 0.5) * this.width - x), growth * ((this.panY + 0.5) * this.height - y))
  }

  // `rows` take (s, t, z, 1) to (x·w, y·w, depth, w), where x and y are pixels from the top left.
  fit(width, height, {extent, stretch}, [low, high], textScale) {
    const [turn, tilt] = this.plan ? [0, Math.PI / 2] : [this.turn, this.tilt]
    const [sin, cos] = [Math.sin, Math.cos]
    const unit = BOX.side / Math.max(...extent)
    this.sides = [stretch * unit, unit, BOX.height / (high - low)]
    const middle = [extent[0] / 2, extent[1] / 2, (low + high) / 2]
    const row = (direction, constant = 0) => {
      const scaled = direction.map((part, k) => part * this.sides[k])
      return [...scaled, constant - dot(scaled, middle)]
    }
    const away = [-sin(turn) * cos(tilt), cos(turn) * cos(tilt), -sin(tilt)]
    const right = row([cos(turn), sin(turn), 0])
    const down = row([sin(turn) * sin(tilt), -cos(turn) * sin(tilt), -cos(tilt)])
    const w = row(away.map((part) => (this.plan ? 0 : part / DISTANCE)), 1)
    this.rows = [right, down, row(away.map((part) => part / DISTANCE)), w]

    const corners = [0, extent[0]].flatMap((s) => [0, extent[1]].flatMap((t) => [low, high].map((z) => this.project(s, t, z))))
    const margin = this.plan ? PLAN_MARGIN : MARGIN
    const spans = [[margin.left, margin.right, width], [margin.top, margin.bottom, height]].map(([before, after, size], k) => {
      const [least, most] = [Math.min, Math.max].map((pick) => pick(...corners.map((corner) => corner[k])))
      const room = Math.max(size - textScale * (before + after), 1)
      return {size, scale: room / (most - least), middle: (least + most) / 2, centre: textScale * before + room / 2}
    })
    const common = Math.min(spans[0].scale, spans[1].scale)
    const scales = [this.plan ? Math.min(spans[0].scale, (PLAN_STRETCH * common) / stretch) : common, common]
    for (const [k, {size, middle, centre}] of spans.entries()) {
      const shift = size * (0.5 + [this.panX, this.panY][k]) + this.zoom * (centre - scales[k] * middle - size / 2)
      this.rows[k] = this.rows[k].map((entry, column) => this.zoom * scales[k] * entry + shift * w[column])
    }
    Object.assign(this, {width, height, unit: this.zoom * common * unit}) // the pixels in one unit of t
  }

  project(s, t, z) {
    const along = (k) => this.rows[k][0] * s + this.rows[k][1] * t + this.rows[k][2] * z + this.rows[k][3]
    const w = along(3)
    return [along(0) / w, along(1) / w, along(2)]
  }

  // Of a plan alone: the (s, t) under a pixel.
  unproject(x, y) {
    const [across, down] = this.rows
    return [(x - across[3]) / across[0], (y - down[3]) / down[1]]
  }

  // The same map for WebGL, by columns.
  get matrix() {
    const [x, y, depth, w] = this.rows
    return w.flatMap((_, k) => [(2 * x[k]) / this.width - w[k], w[k] - (2 * y[k]) / this.height, depth[k], w[k]])
  }
}
