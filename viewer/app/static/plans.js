// One drawing: the profile, the deck plan or the section. Its outlines come in metres.
const LETTER = 5.9; // pixels, on average, in a room's name
const MARGIN = { left: 34, right: 12, top: 5, bottom: 21 };

function ticksBetween(low, high, count, steps = [1, 2, 5, 10]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * steps.find((one) => one * power * count >= (high - low) * 0.999);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.max(0, Math.floor(high / step) - first + 1) }, (_, n) => +((first + n) * step).toPrecision(10));
}

// Along the table of frames: from a number to its x, or back.
function alongFrames(value, from, to) {
  const next = Math.max(1, page.frames.findIndex((row, n) => row[from] >= value || n == page.frames.length - 1));
  const [a, b] = [page.frames[next - 1], page.frames[next]];
  return a[to] + ((value - a[from]) * (b[to] - a[to])) / (b[from] - a[from]);
}

// A name on as few lines as fit its room, and on its side if it must be.
function fitted(name, width, height) {
  for (const [room, depth, isUpright] of [[width, height, false], [height, width, true]]) {
    const lines = [];
    for (const word of name.split(" ")) {
      if (lines.length && (lines.at(-1).length + 1 + word.length) * LETTER < room - 3) lines[lines.length - 1] += ` ${word}`;
      else lines.push(word);
    }
    if (lines.every((line) => line.length * LETTER < room - 1) && lines.length * 11 <= depth + 2) return { lines, isUpright };
  }
  return null;
}

const Plan = {
  components: { Control, Marks },
  props: ["name"],
  setup(props) {
    const element = Vue.ref();
    const size = sizeOf(element);
    const plan = Vue.computed(() => page[`plan ${props.name}`]);
    const water = Vue.computed(() => page["plan water"]?.[props.name]);
    const gesture = Vue.computed(() => page.tool.gesture);
    const [band, guide] = [Vue.ref(null), Vue.ref(null)];
    const zoom = Vue.ref({ by: 1, x: 0, y: 0 });
    Vue.watch(() => `${plan.value?.bounds}`, () => (zoom.value = { by: 1, x: 0, y: 0 }));

    const fit = Vue.computed(() => {
      const [[left, bottom], [right, top]] = plan.value.bounds;
      const [width, height] = [size.width - MARGIN.left - MARGIN.right, size.height - MARGIN.top - MARGIN.bottom];
      const scale = Math.max(1e-9, Math.min(width / (right - left), height / (1.06 * (top - bottom))));
      // A profile stands on its ruler, so that its houses have what room there is.
      const y = props.name == "Profile" ? MARGIN.top + height - 3 + scale * bottom : MARGIN.top + height / 2 + (scale * (top + bottom)) / 2;
      const x = MARGIN.left + width / 2 - (scale * (left + right)) / 2;
      return { scale: scale * zoom.value.by, x: x * zoom.value.by + zoom.value.x, y: y * zoom.value.by + zoom.value.y };
    });
    const onScreen = ([u, v]) => [fit.value.x + fit.value.scale * u, fit.value.y - fit.value.scale * v];
    const inMetres = ([x, y]) => [(x - fit.value.x) / fit.value.scale, (fit.value.y - y) / fit.value.scale];
    const within = (event) => {
      const { left, top } = element.value.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    const project = (point) => onScreen([plan.value.sense * point[plan.value.across], point[plan.value.up]]);
    function clickAt(event) {
      const { axis, across, up, sense, at } = plan.value;
      const [u, v] = inMetres(within(event));
      return { view: props.name, point: Object.assign([], { [axis]: at, [across]: sense * u, [up]: v }) };
    }
    const lineAt = (axis, at) => {
      const [x, y] = project([at, at, at]);
      return axis == plan.value.across ? `M${x},0V${size.height - MARGIN.bottom}` : `M${MARGIN.left - 6},${y}H${size.width}`;
    };

    const rulers = Vue.computed(() => {
      const [left, top] = inMetres([MARGIN.left - 8, 8]);
      const [right, bottom] = inMetres([size.width - 8, size.height - MARGIN.bottom]);
      const up = ticksBetween(bottom, top, Math.max(3, size.height / 32)).map((v) => ({ at: onScreen([0, v])[1], words: v }));
      if (props.name != "Profile" || !page.frames.length) {
        const ticks = ticksBetween(left, right, size.width / (props.name == "Section" ? 40 : 60));
        return { up, along: ticks.map((u) => ({ at: onScreen([u, 0])[0], words: `${plan.value.sense * u + 0}` })), unit: "m" };
      }
      const [first, last] = [Math.max(alongFrames(left, 1, 0), page.frames[0][0]), Math.min(alongFrames(right, 1, 0), page.frames.at(-1)[0])];
      const named = new Set(ticksBetween(first, last, size.width / 50));
      const every = ticksBetween(first, last, Math.min(size.width / 3, last - first), [1, 5, 10]);
      const numbers = [...new Set([...every, ...named])].filter(Number.isInteger);
      return { up, along: numbers.map((n) => ({ at: onScreen([alongFrames(n, 0, 1), 0])[0], words: named.has(n) ? `${n}` : "" })), unit: "#" };
    });

    const names = Vue.computed(() =>
      plan.value.rooms.flatMap(({ name, space: [u, v, width, height] }) => {
        const room = [width * fit.value.scale, height * fit.value.scale];
        const words = fitted(name, ...room) ?? fitted(name.replace(/ starboard$/, " S").replace(/ port$/, " P"), ...room);
        return words ? [{ ...words, at: onScreen([u, v]) }] : [];
      }),
    );
    const sea = Vue.computed(() => {
      if (!water.value?.sea || Math.abs(water.value.sea[1]) < 0.02) return null;
      const [a, b, level] = water.value.sea;
      const ends = [0, size.width].map((x) => inMetres([x, 0])[0]).map((u) => onScreen([u, (level - a * u) / b]));
      return `M${ends[0]}L${ends[1]}`;
    });
    const cuts = Vue.computed(() =>
      ["Profile", "Deck plan", "Section"].filter((name) => name != props.name).map((name) => lineAt(page[`plan ${name}`].axis, page[`plan ${name}`].at)),
    );
    // A section shows only what lies near its cut.
    const marks = Vue.computed(() => {
      const isNear = (mark) => plan.value.axis != 0 || Math.abs(mark.at[0] - plan.value.at) < 0.05 * page.size;
      return (page.marks ?? []).filter(isNear);
    });

    function press(first) {
      const start = zoom.value;
      const isBox = gesture.value == "drag" && first.button == 0 && !first.shiftKey;
      const { kind = "", name = "" } = first.target.dataset;
      followDrag(first, {
        moved(event) {
          if (isBox) band.value = [within(first), within(event)];
          else if (start.by > 1) zoom.value = { by: start.by, x: start.x + event.clientX - first.clientX, y: start.y + event.clientY - first.clientY };
        },
        ended(event, hasMoved) {
          band.value = null;
          if (hasMoved && isBox) act(["drag", clickAt(first), clickAt(event)]);
          else if (hasMoved || first.button) return;
          else if (gesture.value == "click") act(["click", clickAt(event)]);
          else if (gesture.value == "pick") pick([kind, name], event);
        },
      });
    }

    function dragWall({ name, axis, side }, first) {
      const drag = newGesture();
      const move = (event, isLast) => {
        const at = clickAt(event).point[axis];
        guide.value = isLast ? null : lineAt(axis, at);
        showTip(isLast ? "" : `${name}\n${placeWords(axis, at)}`, event);
        (isLast ? act : ask)(["drag_wall", name, axis, side * at], { gesture: drag, is_last: isLast });
      };
      followDrag(first, { moved: (event) => move(event, false), ended: (event, hasMoved) => (hasMoved ? move(event, true) : pick(["wall", name])) });
    }

    function placeWords(axis, at) {
      const frame = !axis && page.frames.length ? `, frame ${Math.round(alongFrames(at, 1, 0))}` : "";
      return `${"xyz"[axis]} = ${at.toFixed(page.size > 20 ? 1 : 2)} m${frame}`;
    }

    function hover(event) {
      if (event.buttons) return;
      const { point } = clickAt(event);
      const axis = ["Bulkhead", "Longitudinal", "Deck"].indexOf(page.tool.name);
      guide.value = axis < 0 || axis == plan.value.axis ? null : lineAt(axis, point[axis]) + (axis == 1 ? lineAt(1, -point[1]) : "");
      const places = (guide.value ? [axis] : [plan.value.across, plan.value.up]).map((n) => placeWords(n, point[n]));
      showTip([event.target.dataset.name, places.join("; ")].filter(Boolean).join("\n"), event);
    }

    function wheel(event) {
      const { by, x, y } = zoom.value;
      const [px, py] = within(event);
      const next = clamp(by * Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 500), 1, 40);
      zoom.value = next == 1 ? { by: 1, x: 0, y: 0 } : { by: next, x: px + ((x - px) * next) / by, y: py + ((y - py) * next) / by };
    }

    const leave = () => ((guide.value = null), showTip());
    const corners = (box) => `M${box[0]}H${box[1][0]}V${box[1][1]}H${box[0][0]}Z`;
    return { canPick, element, size, plan, water, gesture, band, guide, fit, rulers, names, sea, cuts, marks, MARGIN, project, press, dragWall, hover, wheel, leave, corners, isSelected, pick, act };
  },
  template: `
    <figure class="plan" :data-view="name">
      <figcaption>
        <Control :c="plan.cut" /><span>{{ plan.frame }}</span>
        <select v-if="plan.decks.length" aria-label="Go to a deck" @change="act(['cut', 2, $event.target.value]); $event.target.value = ''">
          <option value="" selected hidden>Decks</option>
          <option v-for="[deck, z] in plan.decks" :value="z">on {{ deck }}</option>
        </select>
      </figcaption>
      <div ref="element">
        <svg :class="['drawn', 'sheet', gesture]" :viewBox="[0, 0, size.width, size.height].join(' ')"
          @pointerdown="press" @pointermove="hover" @pointerleave="leave" @wheel.prevent="wheel" @contextmenu.prevent>
          <g class="metres" :transform="'matrix(' + [fit.scale, 0, 0, -fit.scale, fit.x, fit.y] + ')'">
            <path class="shadow" :d="plan.shadow" />
            <path v-for="area in plan.spaces" class="space" :d="area.path" :fill="area.colour" data-kind="space" :data-name="area.name" />
            <path v-for="area in plan.rooms" class="room" :d="area.path" :fill="area.colour" data-kind="room" :data-name="area.name" />
            <g class="inert">
              <path v-for="area in plan.overlaps" class="overlap" :d="area.path" :fill="area.colour" />
              <template v-if="water"><path class="tanks" :d="water.tanks" /><path class="flood" :d="water.flood" /></template>
              <path class="hull" :d="plan.hull" />
              <template v-for="area in [...plan.rooms, ...plan.spaces]">
                <path v-if="area.is_damaged" class="damaged" :d="area.path" />
                <path v-if="isSelected(['room', area.name]) || isSelected(['space', area.name])" class="chosen" :d="area.path" />
              </template>
              <path v-for="area in plan.beyond" :class="['beyond', area.is_damaged ? 'damaged' : 'chosen']" :d="area.path" />
              <path v-if="plan.box" class="band" :d="corners(plan.box)" />
            </g>
            <template v-if="gesture == 'pick'">
              <path v-for="wall in plan.walls" :key="wall.name + wall.side" :d="wall.path" :data-name="wall.name" @pointerdown.left.stop="dragWall(wall, $event)"
                :class="['wall', wall.axis == plan.across ? 'upright' : 'level', { on: isSelected(['wall', wall.name]) }]" />
            </template>
          </g>
          <g class="inert">
            <path v-for="line in cuts" class="cut" :d="line" />
            <path v-if="sea" class="sea" :d="sea" />
            <text v-for="one in names" class="name" :transform="'translate(' + one.at + ')' + (one.isUpright ? 'rotate(-90)' : '')">
              <tspan v-for="(line, n) in one.lines" x="0" :y="11 * (n - (one.lines.length - 1) / 2) + 3.5">{{ line }}</tspan>
            </text>
            <path v-if="guide" class="guide" :d="guide" />
            <path v-if="band" class="band" :d="corners(band)" />
            <g class="ruler" :transform="'translate(0,' + (size.height - MARGIN.bottom + 2) + ')'">
              <rect :width="size.width" :height="MARGIN.bottom" /><text x="12" y="16">{{ rulers.unit }}</text>
              <template v-for="tick in rulers.along"><path :d="'M' + tick.at + ',0v' + (tick.words ? 6 : 3)" /><text v-if="tick.words" :x="tick.at" y="16">{{ tick.words }}</text></template>
            </g>
            <g class="ruler up"><template v-for="tick in rulers.up"><path :d="'M24,' + tick.at + 'h4'" /><text x="22" :y="tick.at + 3">{{ tick.words }}</text></template></g>
          </g>
          <Marks :marks="marks" :project="project" :can-pick="canPick" @pick="pick" />
        </svg>
      </div>
    </figure>`,
};

const pick = (subject, event) => act(["pick", ...subject, Boolean(event?.shiftKey || event?.ctrlKey || event?.metaKey)]);
