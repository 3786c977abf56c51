// The halves side by side, one over the other, or one at a time, as their frame allows.

const LEAST_HALF = {width: 380, height: 290} // pixels

class Picture {
  constructor(el, look, onPick = () => {}) {
    Object.assign(this, {el, look, onPick, halves: new Map(), kinds: []})
    el.classList.add("picture")
    this.observer = new ResizeObserver(() => this.arrange())
    this.observer.observe(el)
  }

  half(kind) {
    if (!this.halves.has(kind)) {
      const half = new Half(kind, this.look, this.onPick)
      half.other = element("button", "other")
      half.other.onclick = () => {
        this.front = this.kinds.find((each) => each != kind)
        this.arrange()
        this.half(this.front).other.focus({preventScroll: true})
      }
      half.buttons.append(half.other)
      this.halves.set(kind, half)
    }
    return this.halves.get(kind)
  }

  // Adds a list of the ways to colour the surface. `onChoice` takes the name of one.
  offerColourings(onChoice) {
    this.list = Object.assign(element("select", ""), {ariaLabel: "Colour by", onchange: () => onChoice(this.list.value)})
    this.chooser = element("div", "chooser")
    this.chooser.append(element("span", "", "Colour by"), this.list)
    this.chooser.dataset.explain = this.look.meanings.colouring
  }

  showColourings({colourings, paint, handles}) {
    if (`${colourings}` != `${[...this.list.options].map(({value}) => value)}`)
      this.list.replaceChildren(...colourings.map((name) => new Option(this.look.colourings[name].label, name)))
    this.list.value = paint?.name ?? "kind"
    this.chooser.hidden = Boolean(handles)
  }

  show(kinds, given) {
    if (given.names != this.names?.text) this.names = {text: given.names, each: given.names?.split("\n")}
    const pose = {...given, names: this.names?.each}
    if (this.chooser && kinds.length) this.showColourings(pose)
    if (`${kinds}` != `${this.kinds}`) {
      this.kinds = kinds
      this.front = kinds.includes("plan") ? "plan" : kinds[0]
      this.el.replaceChildren(...kinds.map((kind) => this.half(kind).el))
      this.arrange()
    }
    for (const kind of kinds) this.half(kind).show(pose)
  }

  arrange() {
    const [abreast, stacked] = [this.el.clientWidth / LEAST_HALF.width, this.el.clientHeight / LEAST_HALF.height]
    const enlarged = getComputedStyle(this.el).getPropertyValue("--enlarged") // to see one half as large as can be
    const single = this.kinds.length > 1 && (Boolean(enlarged) || Math.max(abreast, stacked) < this.kinds.length)
    this.el.dataset.layout = single ? "single" : stacked > abreast ? "stacked" : "abreast"
    for (const kind of this.kinds) {
      const half = this.half(kind)
      half.el.hidden = single && kind != this.front
      half.other.hidden = !single
      half.other.textContent = `Show the ${this.kinds.find((each) => each != kind)}`
    }
    const host = this.kinds.length && this.half(single ? this.front : this.kinds[0]).buttons
    if (host && this.chooser && this.chooser.parentNode != host) host.prepend(this.chooser)
  }

  select(pair) {
    for (const half of this.halves.values()) half.select(pair)
  }

  remove() {
    this.observer.disconnect()
    for (const half of this.halves.values()) half.remove()
  }
}
