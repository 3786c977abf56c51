// One picture of the membrane: over the obstacle, over its mesh, or from above.

const PICK_PIXELS = 24
const ROOMY = {width: 540, shape: 1.7} // from here on the keys stand beside the picture, not under it
const MESH_DROP = 0.2 // of the z axis: how much further down the mesh lies, to be seen
const PARTS = ["head", "title", "caption", "body", "side", "buttons", "plot", "highlight", "hover", "note", "remark"]
const WITHOUT_WEBGL = "WebGL is off in this browser, so this is coarser and slower."
const TITLES = {
  obstacle: "The membrane over the obstacle",
  mesh: "The membrane over its mesh",
  plan: "From above: drag the handles",
}

class Half {
  constructor(kind, look, onPick) {
    Object.assign(this, {kind, look, onPick, selected: -1, camera: new Camera(kind == "plan"), painter: new Sheets()})
    for (const name of PARTS) this[name] = element("div", name)
    this.highlight.hidden = this.hover.hidden = true
    this.canvas = Object.assign(element("canvas", ""), {tabIndex: 0, role: "img"})
    this.reset = Object.assign(element("button", "reset", "Reset view"), {hidden: true})
    this.reset.onclick = () => (this.camera.reset(), this.repaint())
    this.legend = new Legend(kind, look)
    Object.assign(this.title, {tabIndex: 0}).dataset.explain = look.meanings[`${kind} half`]
    this.buttons.classList.add("figure-tools") // which a saved image leaves out
    this.head.append(this.title, this.caption, this.note)
    this.plot.append(this.canvas, this.remark, this.hover, this.highlight, this.reset)
    this.side.append(this.buttons, this.legend.el)
    this.body.append(this.side, this.plot)
    this.el = Object.assign(element("div", `half ${kind}`), {half: this})
    this.el.append(this.head, this.body)
    listen(this)
    this.observer = new ResizeObserver(() => this.fit())
    for (const part of [this.body, this.plot]) this.observer.observe(part)
  }

  show(pose) {
    Object.assign(this, {pose, layers: null})
    this.title.textContent = TITLES[this.kind] + (this.kind == "obstacle" && pose.dented ? " that it dents" : "")
    this.caption.textContent = pose.caption
    this.canvas.ariaLabel = `${this.title.textContent}. ${pose.caption}`
    this.legend.show(pose)
    this.remark.textContent = pose.paint?.remark ?? ""
    this.repaint()
  }

  // Whatever changes between two frames costs one painting.
  repaint() {
    this.due ||= requestAnimationFrame(() => this.paint())
  }

  get frame() {
    return `${[this.body, this.plot].map((part) => [part.clientWidth, part.clientHeight])}`
  }

  fit() {
    if (this.frame != this.paintedFrame) this.repaint()
  }

  paint() {
    this.due = 0
    const {clientWidth, clientHeight} = this.body
    this.el.classList.toggle("roomy", clientWidth >= Math.max(ROOMY.width, ROOMY.shape * clientHeight))
    this.paintedFrame = this.frame
    const [width, height] = [this.plot.clientWidth, this.plot.clientHeight]
    if (!this.pose || !width || !height) return
    this.draw(width, height, Math.min(devicePixelRatio, 2))
    this.reset.hidden = !this.camera.moved
    this.select(this.selected)
    this.el.dataset.drawn = this.pose.caption
    this.el.dispatchEvent(new Event("painted", {bubbles: true}))
  }

  draw(width, height, density) {
    const {canvas, pose, camera, kind} = this
    const [low, high] = pose.heights
    const heights = [low - (kind == "mesh" ? MESH_DROP * (high - low) : 0), high]
    const size = clamp(Math.min(width / 560, height / 380), 1, 2)
    camera.fit(width, height, pose, heights, size)
    Object.assign(canvas, {width: Math.round(width * density), height: Math.round(height * density)})
    const context = canvas.getContext("2d")
    context.scale(density, density)
    const ink = new Ink(context, this.look, size)
    const [onSheet, onFloor] = [(node) => this.spot(node), (node) => this.spot(node, heights[0])]

    const {sheets, marked} = (this.layers ??= layers(kind, pose, this.look, heights, camera.sides))
    const region = pose.paint ? [] : pose.region // its colour would mean something else there

    ink.axes(camera, pose, heights)
    if (kind == "mesh") ink.lines(ends(region, onFloor), ink.colours.target, 2)
    const painted = this.painter.paint(sheets, camera, canvas.width, canvas.height)
    if (painted) context.drawImage(painted, 0, 0, width, height)
    else paintFlat(sheets, camera, context)
    this.note.textContent = painted ? "" : WITHOUT_WEBGL
    if (!pose.paint) ink.lines(ends(pose.boundary, onSheet), ink.colours.contact, 1.2)
    ink.lines(ends(region, onSheet), ink.colours.target, 2.5)
    ink.kinds(marked, (pair) => this.spot(pose.pair_nodes[pair]), camera.unit * pose.spacing, pose.kinds.length > CROWDED)
    this.handles?.draw(ink)
  }

  spot(node, z = this.pose.z[node]) {
    return this.camera.project(this.pose.s[node], this.pose.t[node], z)
  }

  // The position in `nodes` of the one that is nearest to a pixel, or −1.
  nearest(nodes, x, y) {
    let [best, least] = [-1, PICK_PIXELS]
    nodes.forEach((node, k) => {
      const [left, top] = this.spot(node)
      const distance = Math.hypot(left - x, top - y)
      if (distance < least) [best, least] = [k, distance]
    })
    return best
  }

  get pickable() {
    return Boolean(this.pose?.pickable && this.camera.rows)
  }

  pairAt(spot) {
    return spot && this.pickable ? this.nearest(this.pose.pair_nodes, ...spot) : -1
  }

  pick(spot) {
    if (this.pickable) this.onPick(this.pairAt(spot))
  }

  point(spot) {
    const onHandle = spot && this.handles && this.handles.at(...spot) >= 0
    this.canvas.classList.toggle("on-handle", Boolean(onHandle))
    this.mark(this.hover, onHandle ? -1 : this.pairAt(spot))
  }

  select(pair) {
    this.mark(this.highlight, (this.selected = pair))
  }

  mark(marker, pair) {
    marker.hidden = !(this.pickable && pair >= 0 && pair < this.pose.kinds.length)
    if (marker.hidden) return
    const {pair_nodes, names, kinds, paint} = this.pose
    const [left, top] = this.spot(pair_nodes[pair])
    marker.dataset.node = names[pair]
    marker.dataset.kind = paint?.values ? numeral(+paint.values[pair].toPrecision(3))
      : (paint ? this.look.classes[paint.classes[pair]] : this.look.kinds[kinds[pair]]).label
    Object.assign(marker.style, {left: `${left}px`, top: `${top}px`})
    marker.classList.toggle("leftwards", left > this.camera.width / 2)
  }

  remove() {
    cancelAnimationFrame(this.due)
    this.observer.disconnect()
    this.painter.release()
    this.el.remove()
  }
}
