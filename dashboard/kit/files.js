export function render({model, el}) {
  const button = addFileButton(el, (message) => model.send_msg(message), model)
  const draw = () => drawFileButton(button, model)
  model.on("msg:custom", save)
  model.on(["label", "disabled", "busy"], draw)
  draw()
}
