// Keeps the address bar up to date, and copies it. Only a new tab or lesson adds to the history.

const SETTLE_MILLISECONDS = 200 // browsers limit how often the address may change

function addLinkButton(model, el) {
  const button = el.appendChild(Object.assign(document.createElement("button"), {textContent: "Copy link"}))
  let [timer, place, returns] = [null, model.address.place, model.address.returns]

  function write() {
    clearTimeout(timer)
    if (model.address.returns != returns) return // the server has not yet followed the last Back or Forward
    const how = model.address.place == place ? "replaceState" : "pushState"
    place = model.address.place
    history[how]({place}, "", model.address.query + location.hash)
  }

  function goBack({state}) {
    if (!state?.place) return
    place = state.place
    model.send_msg({to: "back", place, returns: ++returns})
  }

  async function copy(text) {
    if (navigator.clipboard) return navigator.clipboard.writeText(text)
    // A class reaches its server over plain http, where there is only the old way.
    const field = el.appendChild(Object.assign(document.createElement("input"), {value: text}))
    field.select()
    const copied = document.execCommand("copy")
    field.remove()
    if (!copied) throw new Error("not copied")
  }

  button.onclick = async () => {
    write()
    const copied = await copy(location.href).then(() => true, () => false)
    model.send_msg({to: "copied", copied})
    if (copied) button.textContent = "Copied"
    setTimeout(() => (button.textContent = "Copy link"), 1500)
  }
  button.style.minWidth = "82px"
  model.on("address", () => {
    clearTimeout(timer)
    model.address.place == place ? (timer = setTimeout(write, SETTLE_MILLISECONDS)) : write()
  })
  addEventListener("popstate", goBack)
  model.on("remove", () => removeEventListener("popstate", goBack))
  write()
}
