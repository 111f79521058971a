// Points, arrows and labels over the scene or over a drawing, and the words that follow the pointer.
const tip = Vue.reactive({ text: "", x: 0, y: 0 });
const showTip = (text, event) => Object.assign(tip, { text: text ?? "", x: event?.clientX, y: event?.clientY });
const isSelected = (subject) => (page.selected ?? []).some(([kind, name]) => kind == subject?.[0] && name == subject[1]);
// In Damage, a door or a pump is worked with whatever tool is in hand.
const canPick = Vue.computed(() => page.tool?.gesture == "pick" || page.mode == "Damage");
const ORDER = Object.keys(looks.signs);

function sizeOf(element) {
  const size = Vue.reactive({ width: 1, height: 1 });
  const observer = new ResizeObserver(() => size.measure());
  size.measure = () => {
    if (element.value?.clientHeight) [size.width, size.height] = [element.value.clientWidth, element.value.clientHeight];
  };
  Vue.onMounted(() => (size.measure(), observer.observe(element.value)));
  Vue.onBeforeUnmount(() => observer.disconnect());
  return size;
}

// Follows a press until its release, even when what was pressed is drawn anew meanwhile.
function followDrag(press, { moved, ended }) {
  let hasMoved = false;
  const move = (event) => {
    hasMoved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > 4;
    if (hasMoved) moved(event);
  };
  const end = (event) => {
    removeEventListener("pointermove", move);
    for (const name of ["pointerup", "pointercancel"]) removeEventListener(name, end);
    ended(event, hasMoved);
  };
  addEventListener("pointermove", move);
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, end);
}

function arrowHead([x0, y0], [x1, y1], size) {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1;
  const [u, v] = [((x1 - x0) / length) * size, ((y1 - y0) / length) * size];
  return `M${x1},${y1}l${-2 * u - v},${-2 * v + u}l${2 * v},${-2 * u}Z`;
}

// A flow that runs along the line of sight would hide behind its opening.
function lengthened(mark) {
  const [dx, dy] = [0, 1].map((axis) => mark.end[axis] - mark.from[axis]);
  const length = Math.hypot(dx, dy);
  const by = length < 2 ? -0.5 : Math.max(0, 17 / length - 0.5);
  return { ...mark, from: [mark.from[0] - by * dx, mark.from[1] - by * dy], end: [mark.end[0] + by * dx, mark.end[1] + by * dy] };
}

const Marks = {
  props: ["marks", "project", "canPick"],
  emits: ["pick"],
  setup(props) {
    const placed = Vue.computed(() => {
      const taken = [];
      const isFree = ([x, y], width) => {
        const isHit = taken.some((box) => Math.abs(box.x - x) < (box.width + width) / 2 && Math.abs(box.y - y) < 13);
        return !isHit && taken.push({ x, y, width });
      };
      return (props.marks ?? [])
        .map((mark) => ({ ...mark, ...looks.signs[mark.kind], words: mark.label, from: props.project(mark.at), end: mark.to && props.project(mark.to) }))
        .filter((mark) => mark.from && (mark.end || !mark.to))
        .map((mark) => (mark.form == "flow" ? lengthened(mark) : mark))
        .filter((mark) => mark.form != "text" || isFree(mark.from, 6.5 * mark.words.length))
        .sort((first, second) => ORDER.indexOf(first.kind) - ORDER.indexOf(second.kind));
    });
    const labelOf = ({ form, kind, from, end }) => {
      if (form == "text") return { x: from[0], y: from[1] + 4, "text-anchor": "middle" };
      if (end) return { x: (from[0] + end[0]) / 2, y: (from[1] + end[1]) / 2 - 9, "text-anchor": "middle" };
      return kind == "G" ? { x: from[0] - 8, y: from[1] + 4, "text-anchor": "end" } : { x: from[0] + 9, y: from[1] + 4 };
    };
    return { placed, labelOf, arrowHead, showTip, isSelected };
  },
  template: `
    <g v-for="m in placed" :class="['mark', m.form, { pickable: canPick && m.subject }]" :aria-label="m.name" :style="{ color: m.colour }"
      @pointerdown="canPick && m.subject && !$event.button && ($event.stopPropagation(), $emit('pick', m.subject))"
      @pointermove="m.name && ($event.stopPropagation(), showTip(m.name, $event))" @pointerleave="showTip()">
      <template v-if="m.end">
        <path v-if="m.form == 'flow'" class="under" :d="'M' + m.from + 'L' + m.end" />
        <path class="stroke" :d="'M' + m.from + 'L' + m.end" :stroke-width="m.size" />
        <path v-if="m.form != 'line'" class="head" :d="arrowHead(m.from, m.end, 1.8 * m.size)" />
      </template>
      <g v-else-if="m.form != 'text'" :transform="'translate(' + m.from + ')' + (m.form == 'diamond' ? 'rotate(45)' : '')">
        <circle :r="m.size + 4" :class="['reach', { selected: isSelected(m.subject) }]" />
        <circle v-if="m.form == 'dot' || m.form == 'ring'" class="form" :r="m.size" />
        <rect v-else class="form" :x="-m.size" :y="-m.size" :width="2 * m.size" :height="2 * m.size" />
      </g>
      <text v-if="m.words" v-bind="labelOf(m)">{{ m.words }}</text>
    </g>`,
};

const Tip = {
  setup: () => ({ tip, isLeft: () => tip.x > innerWidth - 260 }),
  template: `<div v-if="tip.text" id="tip" role="tooltip" :class="{ left: isLeft() }" :style="{ left: tip.x + 'px', top: tip.y + 'px' }">{{ tip.text }}</div>`,
};
