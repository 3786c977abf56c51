// A native range input, so that the keyboard and screen readers work, with a label under each stop.

const SEND_MILLISECONDS = 60
const LETTER_PIXELS = 7.5
const SIGN_PIXELS = 11
const OVERHANG_PIXELS = 30
const MEANING = `Every view shows the entry at this slider. Numbers are outer iterations, and ▲ marks one after \
which c grows. With another method they are the values of t. After the loop come the finish, escapes and attempts: ✓ was kept and ✗ was not.`

export function render({model, el}) {
  el.innerHTML = `<span class="name" tabindex="0" data-explain="${MEANING}">Timeline</span>
    <div class="track"><input type="range" min="0" step="1" aria-label="Timeline"><div class="stops"></div></div>`
  const [input, stops] = ["input", ".stops"].map((selector) => el.querySelector(selector))
  let [dragging, timer, sent, moves] = [false, null, null, model.heard]

  function drawStops() {
    const last = Math.max(model.stops.length - 1, 0)
    const spacing = stops.clientWidth / Math.max(last, 1)
    const reach = (stop) => ((stop.tick.length + (stop.kind ? 1 : 0)) * LETTER_PIXELS) / 2 + 3
    // A long label near an end moves inwards.
    const middle = (k) => {
      const inset = reach(model.stops[k]) - OVERHANG_PIXELS
      return Math.max(inset, Math.min(k * spacing, stops.clientWidth - inset))
    }
    const marks = model.stops.map((stop, k) => {
      const mark = document.createElement("span")
      mark.dataset.explain = stop.sentence
      mark.className = stop.kind
      mark.classList.toggle("current", k == input.valueAsNumber)
      mark.style.left = `${middle(k)}px`
      mark.onclick = () => move(k)
      return mark
    })
    // Where the labels do not all fit, the cursor's comes first, then those of what was kept. The rest get a sign.
    const taken = []
    function claim(k, at, room) {
      const free = taken.every((other) => Math.abs(other.at - at) >= other.room + room)
      if (free) taken.push({at, room})
      if (free) marks[k].classList.add("shown")
      return free
    }
    const order = [...marks.keys()]
    const kept = order.filter((k) => model.stops[k].kind == "kept").reverse()
    const plain = order.filter((k) => model.stops[k].kind != "dropped" || spacing > 2 * reach(model.stops[k]))
    for (const k of marks.length ? [input.valueAsNumber, ...kept, ...plain] : [])
      if (claim(k, middle(k), reach(model.stops[k]))) marks[k].textContent = model.stops[k].tick
    for (const k of order)
      if (!marks[k].textContent && claim(k, k * spacing, SIGN_PIXELS / 2)) marks[k].style.left = `${k * spacing}px`
    stops.replaceChildren(...marks)
    input.style.setProperty("--filled", last ? input.valueAsNumber / last : 0)
    input.setAttribute("aria-valuetext", model.stops[input.valueAsNumber]?.label ?? "empty")
  }

  function draw() {
    input.max = Math.max(model.stops.length - 1, 0)
    input.disabled = !model.stops.length
    // An answer to an earlier move would put the slider back under the reader's hand.
    if (!dragging && !timer && model.heard == moves) input.value = model.cursor
    drawStops()
  }

  function send() {
    model.send_msg({position: (sent = input.valueAsNumber), move: ++moves})
    timer = setTimeout(() => {
      timer = null
      sent != input.valueAsNumber ? send() : draw()
    }, SEND_MILLISECONDS)
  }

  function move(cursor) {
    input.value = cursor
    drawStops()
    if (!timer) send()
  }

  input.oninput = () => move(input.valueAsNumber)
  input.onpointerdown = () => (dragging = true)
  input.onpointerup = input.onpointercancel = input.onblur = () => (dragging = false)
  const resized = new ResizeObserver(drawStops)
  resized.observe(stops)
  model.on(["stops", "cursor", "heard"], draw)
  model.on("remove", () => resized.disconnect())
  draw()
}
