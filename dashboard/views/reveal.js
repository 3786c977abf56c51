const SETTLE_MILLISECONDS = 150 // what is to be seen is drawn by the same message
const LEAST_SEEN_PIXELS = 160

export function render({model, el}) {
  el.style.scrollMarginTop = "8px"

  function reveal() {
    const {top} = el.getBoundingClientRect()
    if (top < 0 || top > innerHeight - LEAST_SEEN_PIXELS) el.scrollIntoView({block: "start"})
  }

  const soon = () => model.count && setTimeout(reveal, SETTLE_MILLISECONDS)
  model.on("count", soon)
  soon()
}
