// One control, as Python describes it. It shows what the user did until the server has answered,
// and then what is true. A refusal stands beside it.
const refusal = Vue.reactive({ words: "", x: 0, y: 0, owner: null });
const keyOf = (control, index) => (control.action ? JSON.stringify(control.action) : control.kind + index);

const Control = {
  name: "Control",
  props: { c: Object, isBare: Boolean },
  setup(props) {
    const [element, draft, sent] = [Vue.ref(), Vue.ref(null), Vue.ref([])];
    const shown = Vue.computed(() => (sent.value.length ? sent.value.at(-1)[0] : props.c.value));
    const text = Vue.computed(() => draft.value ?? String((sent.value.length ? null : props.c.typed) ?? shown.value ?? ""));
    const isRefused = Vue.computed(() => refusal.words && refusal.owner === element.value);
    let gesture = "";

    async function send(values, more) {
      refusal.words = "";
      sent.value.push(values);
      const { left, bottom } = element.value.getBoundingClientRect();
      const error = await ask([...props.c.action, ...values], more);
      sent.value.shift();
      if (error) Object.assign(refusal, { words: error, x: left, y: bottom, owner: element.value });
    }

    function commit() {
      const typed = draft.value;
      draft.value = null;
      // To type what stands there already is a choice too, where that was only a suggestion.
      if (typed !== null && (typed.trim() || props.c.value)) send([typed]);
    }

    function slide(event, isLast) {
      gesture ||= newGesture();
      send([event.target.value], { gesture, is_last: isLast });
      if (isLast) gesture = "";
    }

    // A box is always wide enough for all that it holds.
    const box = Vue.computed(() => ({
      type: "text",
      value: text.value,
      placeholder: props.c.blank,
      spellcheck: false,
      autocomplete: "off",
      title: props.c.title,
      "aria-label": props.c.label,
      "aria-invalid": Boolean(isRefused.value),
      style: { "--letters": Math.max((text.value || props.c.blank || "").length, 3) },
      onInput: (event) => (draft.value = event.target.value),
      onFocus: (event) => event.target.select(),
      onBlur: commit,
      onKeydown(event) {
        if (event.key == "Enter") commit();
        else if (event.key == "Escape") draft.value = null;
        else if (draft.value !== null && event.key != "s") event.stopPropagation(); // the box has its own undo
      },
    }));
    const press = (event) => event.detail < 2 && !sent.value.length && send([]);
    return { element, shown, box, send, slide, press, keyOf };
  },
  template: `
    <h2 v-if="c.kind == 'heading'">{{ c.label }}</h2>
    <p v-else-if="c.kind == 'figure'" class="pair"><span>{{ c.label }}</span><b>{{ c.value }}</b></p>
    <div v-else-if="c.kind == 'remark'" class="remark" :style="{ borderColor: c.colour }">
      <p v-if="c.label">{{ c.label }}</p><Control v-for="(part, n) in c.parts" :key="keyOf(part, n)" :c="part" />
    </div>
    <div v-else-if="c.kind == 'row'" :class="['row', c.look]"><Control v-for="(part, n) in c.parts" :key="keyOf(part, n)" :c="part" /></div>
    <details v-else-if="c.kind == 'folder'" :class="c.look" :open="c.value">
      <summary>{{ c.label }}</summary><Control v-for="(part, n) in c.parts" :key="keyOf(part, n)" :c="part" />
    </details>
    <button v-else-if="c.kind == 'button'" ref="element" :class="c.look" :title="c.title || null"
      :aria-label="c.look == 'quiet' ? c.title : null" @click.stop="press">{{ c.label }}</button>
    <label v-else-if="c.kind == 'check'" ref="element" class="check">
      <input type="checkbox" :aria-label="c.title || c.label" :checked="shown" @change="send([$event.target.checked])"><template v-if="!isBare">{{ c.label }}</template>
      <small v-if="c.aside">{{ c.aside }}</small>
    </label>
    <div v-else-if="c.kind == 'pills'" ref="element" class="pills">
      <button v-for="[value, words] in c.options" :class="{ on: value == shown }" @click="send([value])">{{ words }}</button>
    </div>
    <label v-else ref="element" :class="['labelled', c.kind]">
      <span v-if="c.label && !isBare">{{ c.label }}</span>
      <select v-if="c.kind == 'select'" :aria-label="c.title || c.label" :value="shown" @change="send([$event.target.value])">
        <option v-for="[value, words] in c.options" :key="value" :value="value">{{ words }}</option>
      </select>
      <input v-else v-bind="box">
      <template v-if="c.kind == 'slider'">
        <em v-if="c.unit">{{ c.unit }}</em>
        <span class="track">
          <slot />
          <input type="range" :aria-label="c.label + ', by dragging'" :min="c.min" :max="c.max" :step="c.step" :value="shown"
            @input="slide($event, false)" @change="slide($event, true)">
        </span>
      </template>
    </label>`,
};

const Refusal = {
  setup() {
    addEventListener("pointerdown", () => (refusal.words = ""));
    const place = Vue.computed(() => ({
      left: `${clamp(refusal.x, 4, innerWidth - 330)}px`,
      ...(refusal.y > innerHeight - 110 ? { bottom: `${innerHeight - refusal.y + 28}px` } : { top: `${refusal.y + 3}px` }),
    }));
    return { refusal, place };
  },
  template: `<p v-if="refusal.words" id="refusal" role="alert" :style="place">{{ refusal.words }}</p>`,
};
