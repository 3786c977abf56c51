// The design's variables as handles in the plan. A drag moves one along s, and sweeps on to its neighbours.

const KEY_STEP = 0.01
const STICKY_ROWS = 0.8 // a shaky hand keeps its handle until it is this many rows away

class Handles {
  // `onPull` takes [variable, s].
  constructor(half, onPull) {
    Object.assign(this, {half, onPull, current: -1, held: false})
  }

  get nodes() {
    return this.half.pose.handles.nodes
  }

  at(x, y) {
    return this.half.camera.rows ? this.half.nearest(this.nodes, x, y) : -1
  }

  // The next handle on the same curve, a row up or down, or −1.
  beside(k, rows) {
    return this.nodes.indexOf(this.nodes[k] + rows * (this.half.pose.handles.n + 1))
  }

  grab(x, y) {
    this.current = this.at(x, y)
    this.held = this.current >= 0
    if (this.held) this.s = this.half.pose.s[this.nodes[this.current]]
    this.offset = this.held ? this.s - this.half.camera.unproject(x, y)[0] : 0
    this.half.repaint()
  }

  drag(x, y) {
    const {n} = this.half.pose.handles
    const [s, t] = this.half.camera.unproject(x, y)
    const away = t * n - Math.floor(this.nodes[this.current] / (n + 1))
    const [from, to, rows] = [this.s, s + this.offset, Math.abs(away) > STICKY_ROWS ? Math.round(Math.abs(away)) : 0]
    for (let row = 1; row <= rows && this.beside(this.current, Math.sign(away)) >= 0; row++) {
      this.current = this.beside(this.current, Math.sign(away))
      this.onPull([this.current, from + ((to - from) * row) / rows])
    }
    this.onPull([this.current, (this.s = to)])
    this.half.repaint()
  }

  release() {
    this.held = false
    this.half.repaint()
  }

  nudge(right, down) {
    const count = this.nodes.length
    this.current = this.current < 0 ? 0 : (this.current - down + count) % count
    if (right) this.onPull([this.current, this.half.pose.s[this.nodes[this.current]] + right * KEY_STEP])
  }

  draw(ink) {
    const {pose, camera} = this.half
    const {accent} = ink.colours
    const spots = this.nodes.map((node) => this.half.spot(node))
    const joins = spots.flatMap((spot, k) => (this.beside(k, 1) < 0 ? [] : [[spot, spots[this.beside(k, 1)]]]))
    const pixels = clamp(0.7 * camera.unit * pose.spacing, 3, 13 * ink.size)
    ink.lines(joins, accent, 2.5)
    ink.marks(spots, "circle", pixels, "white", accent)
    if (!spots[this.current]) return
    const t = pose.t[this.nodes[this.current]]
    const [lowest, highest] = [pose.handles.lowest[this.current], pose.handles.highest[this.current]]
    const ends = [lowest, highest].map((s) => camera.project(s, t, 0))
    ink.lines([ends, ...ends.map(([x, y]) => [[x, y - 5], [x, y + 5]])], accent, 1.2)
    const spot = this.held ? camera.project(clamp(this.s, lowest, highest), t, 0) : spots[this.current]
    ink.marks([spot], "circle", 14 * ink.size, accent, "white")
  }
}
