// The texts that the editor offers. Examples never change: typing in one begins a draft, and drafts are
// kept in the browser at each keystroke.

const OWN_TITLE = "Your text"
const OWN_NAME = "your-problem"
const OPENED = "opened"
const LONGEST_LINKED = 4000 // a longer text is never in the address, so need not be recognised there

const sameText = (one, other) => one?.text === other.text && one?.dat === other.dat
const textOf = ({text, dat}) => (text.length + dat.length <= LONGEST_LINKED ? {text, dat} : null)
const isDraft = (value) => ["title", "name", "text", "dat"].every((key) => typeof value?.[key] == "string")

class Texts {
  constructor(examples) {
    this.store = draftsIn("models")
    const stored = [...this.store.all()]
    const drafts = stored.filter(([, value]) => isDraft(value)).sort(([a], [b]) => (a < b ? -1 : 1))
    this.entries = new Map([
      ...drafts.map(([id, value]) => [id, {...value, id, draft: true}]),
      ...examples.map(([id, title, text]) => [id, {id, title, name: id, text, dat: ""}]),
    ])
    this.first = this.entries.get(examples[0][0])
    this.current = this.entries.get(new Map(stored).get("current")) ?? this.first
    this.resumed = this.store.all(["sessionStorage"]).has("current") // this tab has been reloaded
    this.saved = true
  }

  get listed() {
    const rank = (entry) => (entry.draft ? 0 : entry.id == OPENED ? 1 : 2)
    return [...this.entries.values()].sort((a, b) => rank(a) - rank(b))
  }

  choose(id) {
    this.current = this.entries.get(id)
    this.store.keep("current", id)
  }

  edit(texts) {
    const before = this.current
    const origin = this.entries.get(before.origin)
    if (!before.draft) {
      const title = this.titled(OWN_TITLE) ? `${before.title}, edited` : OWN_TITLE
      this.add({title, name: OWN_NAME, origin: before.id, read: textOf(before), ...texts})
    } else if (sameText(origin, texts)) this.remove(origin)
    else this.save(Object.assign(before, texts))
  }

  // The server has read a text of ours, has decoded an upload, or has opened a link or a saved run.
  receive({kind, id, title, name, text, dat}) {
    const texts = {text, dat}
    const known = [this.current, ...this.listed].find((entry) => sameText(entry, texts))
    if (kind == "read") {
      const entry = this.entries.get(id) ?? known
      if (entry?.draft) this.save(Object.assign(entry, {read: textOf(texts)}))
    } else if (kind == OPENED && (sameText(this.opened, texts) || (this.resumed && sameText(this.current.read, texts)))) {
      // A link's text comes again once it is read, and after a reload it is the last that could be read.
      // Either way, the draft may have moved on since.
    } else if (known && known.id != OPENED) this.choose(known.id)
    else if (kind == "upload") this.add({title, name, ...texts})
    else {
      this.entries.set(OPENED, {id: OPENED, title: "From the link or the run", name, ...texts})
      this.choose(OPENED)
    }
    this.resumed = false
    this.opened = kind == OPENED && !this.opened ? texts : {}
  }

  remove(next = this.first) {
    this.entries.delete(this.current.id)
    this.store.keep(this.current.id, null)
    this.saved = true
    this.choose(next.id)
  }

  titled(title) {
    return [...this.entries.values()].some((entry) => entry.title == title)
  }

  add({title: wanted, ...others}) {
    let title = wanted
    for (let count = 2; this.titled(title); count++) title = `${wanted} (${count})`
    const id = `draft-${Date.now()}-${Math.random().toString(36).slice(2, 6)}`
    this.entries.set(id, {id, title, draft: true, ...others})
    this.choose(id)
    this.save(this.current)
  }

  save(entry) {
    this.saved = this.store.keep(entry.id, entry)
  }
}
