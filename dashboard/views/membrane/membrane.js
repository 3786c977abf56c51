// Shows the poses that the server sends, and tells it what is picked and pulled.

const ANSWER_MILLISECONDS = 500 // pulls wait for the pose that answers the last ones, but no longer than this

function puller(model) {
  let [pulls, timer] = [[], null]
  function send() {
    clearTimeout(timer)
    timer = pulls.length ? setTimeout(send, ANSWER_MILLISECONDS) : null
    if (pulls.length) model.send_msg(["pull", model.pose.serial, pulls.splice(0)])
  }
  model.on("pose", send)
  return (pull) => {
    pulls.push(pull)
    if (!timer) send()
  }
}

export function render({model, el}) {
  const waiting = element("div", "waiting")
  const picture = new Picture(element("div", ""), model.look, (pair) => model.send_msg(["pick", model.pose.serial, pair]))
  const play = Object.assign(element("button", "play", "Move the frame"), {onclick: () => model.send_msg(["play", model.pose.serial, null])})
  play.dataset.explain = model.look.meanings.play
  const pull = puller(model)
  if (model.choosable) picture.offerColourings((name) => model.send_msg(["colour", model.pose.serial, name]))

  function show() {
    if (model.pose.mesh != model.mesh.mesh) return // the other of the two is on its way
    const pose = {...model.mesh, ...model.pose}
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
  model.on(["mesh", "pose", "playable"], show)
  model.on("selected", () => picture.select(model.selected))
  model.on("remove", () => picture.remove())
  show()
}
