// Shows the poses that the server sends, and tells it what is picked and pulled.

const ANSWER_MILLISECONDS = 500 // pulls wait for the pose that answers the last ones, but no longer than this

const ARRAYS = {float32: Float32Array, int32: Int32Array, uint8: Uint8Array}

function unpack(packed) {
  return JSON.parse(packed, (_, value) => {
    const type = value && Object.keys(ARRAYS).find((name) => value[name] !== undefined)
    if (!type) return value
    const text = atob(value[type])
    const bytes = new Uint8Array(text.length)
    for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k)
    return new ARRAYS[type](bytes.buffer)
  })
}

function puller(model, tell) {
  let [pulls, timer] = [[], null]
  function send() {
    clearTimeout(timer)
    timer = pulls.length ? setTimeout(send, ANSWER_MILLISECONDS) : null
    if (pulls.length) tell("pull", pulls.splice(0))
  }
  model.on("packed_pose", send)
  return (pull) => {
    pulls.push(pull)
    if (!timer) send()
  }
}

export function render({model, el}) {
  let [mesh, moment] = [unpack(model.packed_mesh), unpack(model.packed_pose)]
  const tell = (action, content = null) => model.send_msg([action, moment.serial, content])
  const waiting = element("div", "waiting")
  const picture = new Picture(element("div", ""), LOOK, (pair) => tell("pick", pair))
  const play = Object.assign(element("button", "play", "Move the frame"), {onclick: () => tell("play")})
  play.dataset.explain = LOOK.meanings.play
  const pull = puller(model, tell)
  if (model.choosable) picture.offerColourings((name) => tell("colour", name))

  function show() {
    if (moment.mesh != mesh.mesh) return // the other of the two is on its way
    const pose = {...mesh, ...moment}
    waiting.textContent = pose.halves ? "" : "Only a membrane has a 3D view. Choose one above to see it here."
    picture.show(pose.halves ?? [], pose)
    picture.select(model.selected)
    if (!pose.halves) return void (model.drawn = true)
    if (pose.handles) picture.half("plan").handles ??= new Handles(picture.half("plan"), pull)
    if (model.playable && !play.isConnected) picture.half(pose.halves[0]).buttons.append(play)
    play.hidden = Boolean(pose.handles) || !pose.movable
  }

  el.append(waiting, picture.el)
  picture.el.addEventListener("painted", () => setTimeout(() => (model.drawn = true)), {once: true})
  if (model.framed) el.insertAdjacentHTML("beforeend", TOOLS)
  model.on("packed_mesh", () => ((mesh = unpack(model.packed_mesh)), show()))
  model.on("packed_pose", () => ((moment = unpack(model.packed_pose)), show()))
  model.on("playable", show)
  model.on("selected", () => picture.select(model.selected))
  model.on("remove", () => picture.remove())
  show()
}
