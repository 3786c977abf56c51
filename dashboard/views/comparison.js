// The buttons are made once, so that a row which arrives between press and release loses no click.

export function render({model, el}) {
  el.innerHTML = `<div></div><div class="foot"><button data-press="stop">Stop comparing</button>
    <button data-press="begin"></button><progress aria-label="Methods done"></progress><span role="status"></span>
    <button data-press="csv">CSV</button><button data-press="json">JSON</button></div>`
  const [stop, begin, bar, status, csv, json] = el.lastChild.children

  function draw() {
    const {markup, done, total, running} = JSON.parse(model.shown)
    el.firstChild.innerHTML = markup
    stop.hidden = !running
    Object.assign(begin, {hidden: running || done == total, textContent: done ? "Go on" : "Run the methods"})
    Object.assign(bar, {hidden: !running, max: total, value: done})
    status.textContent = `${done} of ${total} done`
    csv.disabled = json.disabled = !done
  }

  el.onclick = ({target}) => target.dataset.press && model.send_msg(target.dataset.press)
  model.on("shown", draw)
  model.on("msg:custom", save)
  draw()
}
