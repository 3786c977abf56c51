// Opens the session, and reloads the page when its connection is lost and the server can be reached again.
// The address and the browser's drafts then bring back what the reader was doing.

const PULSE_MILLISECONDS = 10_000 // a network that drops does not close the socket, so the page has to ask
const ANSWER_MILLISECONDS = 5_000
const SILENT_ROUNDS = 4
const RETRY_MILLISECONDS = 2_000
const LONGEST_RETRY_MILLISECONDS = 30_000
const BUILD_MILLISECONDS = 5_000 // a hidden tab paints nothing, so its views may never be ready
const FAILURES = "elastic/failed-connections"

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds))
const serverAnswers = () =>
  fetch(location.pathname, {cache: "no-store", signal: AbortSignal.timeout(ANSWER_MILLISECONDS)}).then((reply) => reply.ok, () => false)

function warn(text) {
  document.getElementById("disconnected")?.remove()
  if (text) document.body.append(Object.assign(document.createElement("div"), {id: "disconnected", role: "alert", textContent: text}))
}

// The number of reloads in a row that have not led to a connection.
function failures(count) {
  try {
    return count == null ? Number(sessionStorage.getItem(FAILURES)) : sessionStorage.setItem(FAILURES, count)
  } catch {
    return 0 // the browser forbids storage
  }
}

let mending = false
async function mend() {
  if (mending) return
  mending = true
  await pause(300) // leaving the page closes the socket too
  const failed = failures()
  warn(failed < 2
    ? "The connection to the server is lost. This page will reconnect by itself."
    : `The server refuses a live connection. It may need --allow-websocket-origin ${location.host}. This page keeps trying.`)
  // By chance, so that a whole class does not return in the same instant.
  await pause(Math.min((2 ** failed - 1 + Math.random() / 2) * RETRY_MILLISECONDS, LONGEST_RETRY_MILLISECONDS))
  while (!(await serverAnswers())) await pause(RETRY_MILLISECONDS)
  failures(failed + 1)
  location.reload()
}

// A reload throws away what the address cannot carry, so a page that is only slow must never be taken for lost.
// The socket has to stay wholly silent while the server answers several requests over HTTP.
function watch(session) {
  const {socket} = session._connection
  let [asking, heard] = [false, false]
  async function ask() {
    if (asking || mending || document.hidden) return
    asking = true
    heard = false
    session.request_server_info().catch(() => {})
    for (let round = 0, answers = 0; !mending; round++) {
      await pause(ANSWER_MILLISECONDS)
      if (heard) break
      if (answers == SILENT_ROUNDS) return mend()
      if (round && !mending) warn("The server does not answer. This page will reconnect by itself.")
      if (await serverAnswers()) answers++
    }
    asking = false
  }
  socket.addEventListener("message", () => {
    if (!heard && !mending) warn("")
    heard = true
  })
  socket.addEventListener("close", mend)
  setInterval(ask, PULSE_MILLISECONDS)
  addEventListener("online", ask)
  document.addEventListener("visibilitychange", ask)
}

// Bokeh builds new views in the background, and a change that meets one half built throws an error.
function holdChangesWhileBuilding(session, built) {
  const handle = session.handle.bind(session)
  let turn = built
  session.handle = (message) => {
    turn = turn.then(async () => {
      handle(message)
      if (!JSON.stringify(message.content).includes('"type":"object"')) return
      await Promise.race([Promise.allSettled(Bokeh.index.roots.map((view) => view.ready)), pause(BUILD_MILLISECONDS)])
    }).catch(reportError)
  }
}

async function connect({token}) {
  let session
  try {
    stopEchoes(Bokeh)
    const address = Bokeh.require("embed/server")._get_ws_url()
    session = await Bokeh.require("client/connection").pull_session(address, token)
    watch(session)
  } catch {
    return mend()
  }
  failures(0)
  const built = Bokeh.embed.add_document_standalone(session.document, document.getElementById("dashboard"))
  holdChangesWhileBuilding(session, built.catch(() => {}))
  await built
  document.getElementById("waiting").remove()
}
