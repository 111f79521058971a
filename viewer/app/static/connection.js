// The line to the server. Each action gets a reply, which comes with the page that it led to.
const link = Vue.reactive({ waiting: 0, isReady: false, isClosed: false, isBusy: false, error: "", notice: "", question: null });
const socket = new WebSocket(`ws://${location.host}/ws`);
const awaited = new Map();
const tell = (message) => socket.readyState == WebSocket.OPEN && socket.send(JSON.stringify(message));
let [lastId, busyTimer, noticeTimer] = [0, 0, 0];

socket.onclose = () => (link.isClosed = true);
socket.onmessage = async ({ data: text }) => {
  const message = JSON.parse(text);
  if ("camera" in message) return (camera.value = message.camera ?? camera.value);
  showChanges(message.changes);
  link.isReady = true;
  for (const reply of message.replies) {
    awaited.get(reply.id)(reply);
    awaited.delete(reply.id);
  }
  await whenDrawn();
  tell({ drawn: true });
};

async function whileWaiting(job) {
  if (!link.waiting++) busyTimer = setTimeout(() => (link.isBusy = true), 400);
  try {
    return await job;
  } finally {
    if (!--link.waiting) (clearTimeout(busyTimer), (link.isBusy = false));
  }
}

// Gives the error, if there is one, for the caller to show beside its field.
async function ask(action, more = {}) {
  const id = ++lastId;
  link.error = "";
  if (["open", "example", "undo", "redo", "mode"].includes(action[0])) link.notice = "";
  tell({ id, action, ...more });
  const { error, question, notice, download } = await whileWaiting(new Promise((done) => awaited.set(id, done)));
  if (question) {
    const isSure = await new Promise((answer) => (link.question = { words: question, answer }));
    link.question = null;
    return isSure ? ask(action, { ...more, is_sure: true }) : "";
  }
  if (notice) {
    link.notice = notice;
    clearTimeout(noticeTimer);
    noticeTimer = setTimeout(() => (link.notice = ""), 5000 + 40 * notice.length);
  }
  if (download) save(download.name, new Blob([bytesOf(download.content)]));
  return error ?? "";
}

// For an action that has no field of its own.
async function act(action, more) {
  const error = await ask(action, more);
  if (error) link.error = error;
}

const newGesture = () => `${Math.random()}`;

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// Files go by plain HTTP, so that a large one is streamed and can be refused early.
async function upload(files) {
  const names = [];
  for (const file of Array.from(files)) {
    try {
      const answer = await whileWaiting(fetch(`upload?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file }));
      if (!answer.ok) return (link.error = await answer.text());
    } catch {
      return (link.error = `${file.name} could not be sent. It may be a folder, or too large.`);
    }
    names.push(file.name);
  }
  if (names.length) act(["open", names]);
}
