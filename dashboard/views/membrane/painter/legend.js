// Names and counts what a half draws.

const element = (tag, className, text = "") =>
  Object.assign(document.createElement(tag), {className, textContent: text})

function key(name, label, meaning, paint) {
  const el = Object.assign(element("span", "key"), {tabIndex: 0})
  el.innerHTML = `<svg viewBox="-1.2 -1.2 2.4 2.4" aria-hidden="true"><path ${paint}/></svg>`
  el.append(label, element("b", ""))
  Object.assign(el.dataset, {key: name, explain: meaning})
  return el
}

function colourBar({title, meaning, palette}, ticks) {
  const [el, name, bar] = [element("div", "scale"), element("span", "name"), element("div", "bar")]
  name.innerHTML = title // ours, never a user's
  name.dataset.explain = meaning
  bar.style.background = `linear-gradient(to right, ${palette})`
  el.append(name, bar, element("div", "ticks"))
  el.lastChild.append(...ticks.map((text) => element("span", "", text)))
  return el
}

class Legend {
  constructor(half, look) {
    const {colours, meanings} = look
    const outline = (colour) => `fill="none" stroke="${colour}" stroke-width=".4"`
    const sheet = (name) => key(name, name, meanings[name], `d="${SHAPES.square}" fill="${colours[name]}"`)
    const mark = ({kind, label, meaning, marker, colour, hollow}) =>
      key(kind, label, meaning, `d="${SHAPES[marker]}" ${hollow ? outline(colour) : `fill="${colour}"`}`)
    this.look = look
    this.marks = new Map(look.kinds.filter(({kind}) => kind != "free").map((each) => [each, mark(each)]))
    this.classes = look.classes.map(mark)
    this.target = key("target", "Ω₀", meanings.target, `d="${SHAPES.square}" ${outline(colours.target)}`)
    this.cornered = key("cornered", "of these, biactive", meanings.cornered, "")
    ;[this.el, this.keys, this.painted] = ["legends", "keys", "painted"].map((name) => element("div", name))
    const ground = () => (half == "obstacle" ? [sheet("obstacle")] : [])
    this.ground = ground()
    this.keys.append(sheet("membrane"), ...ground(), this.target, ...this.marks.values())
    this.keys.querySelector("[data-key=suspicious]").after(this.cornered)
    this.el.append(this.keys, this.painted)
  }

  show(pose) {
    const {paint} = pose
    this.keys.hidden = Boolean(paint)
    if (!paint) this.showKinds(pose)
    const parts = !paint ? [] : paint.shades ? [colourBar(this.look.colourings[paint.name], paint.ticks)] : this.classKeys(paint)
    this.painted.replaceChildren(...parts, ...(paint ? this.ground : []))
  }

  // Keys that do not apply keep their room, so that the picture stands still during a run.
  showKinds({kinds, flagged, handles, region, cornered}) {
    const counts = tally(kinds, this.look.kinds)
    this.target.hidden = !region.length
    this.cornered.hidden = !(this.cornered.lastChild.textContent = cornered)
    for (const [each, el] of this.marks) {
      const count = (el.lastChild.textContent = counts[this.look.kinds.indexOf(each)])
      el.classList.toggle("idle", each.flag && !flagged)
      el.hidden = each.tested ? !count : each.flag && Boolean(handles)
    }
  }

  classKeys({classes}) {
    const counts = tally(classes, this.look.classes)
    this.classes.forEach((el, code) => (el.lastChild.textContent = counts[code]))
    return this.classes.filter((_, code) => counts[code] || !this.look.classes[code].flag)
  }
}
