// Plays the frames that the file holds. A frame gives, for each key, the number of its value.
const FRAME_MILLISECONDS = 120;
const last = data.frames.length - 1;
const at = Vue.ref(0);
const isPlaying = Vue.ref(false);
let direction = 1;

function show(index) {
  const frame = data.frames[(at.value = index)];
  showChanges(Object.fromEntries(Object.entries(data.values).map(([key, values]) => [key, values[frame[key]] ?? null])));
}

function play() {
  isPlaying.value = !isPlaying.value;
  if (isPlaying.value && at.value == last && !data.goes_back) show(0);
}

function seek(index) {
  isPlaying.value = false;
  show(index);
}

async function run() {
  for (;;) {
    await Promise.all([whenDrawn(), new Promise((done) => setTimeout(done, FRAME_MILLISECONDS))]);
    if (!isPlaying.value) continue;
    if (data.goes_back) direction = at.value == last ? -1 : at.value == 0 ? 1 : direction;
    show(at.value + direction);
    isPlaying.value = data.goes_back || at.value < last;
  }
}

show(0);
page.aim = { ...data.aim, number: 1 };
start({ template: templates.player, setup: () => ({ data, last, at, isPlaying, play, seek }) });
if (last) (play(), run());
