// What stands beside the scene and over it: the verdict, the legend, the charts and the figures.
const Banner = {
  setup: () => ({ page }),
  template: `
    <div id="banner">
      <p v-if="page.verdict" id="verdict" :class="page.verdict.tone">{{ page.verdict.words }}</p>
      <p v-if="page.words" id="words" :class="{ alarming: page.is_alarming }">{{ page.words }}</p>
      <p v-if="page.is_illustration" id="illustration">Illustration: this motion is not calculated</p>
    </div>`,
};

const Legend = {
  setup: () => ({ page }),
  template: `
    <ul id="legend" class="keys" v-if="page.legend?.length">
      <li v-for="[label, form, colour] in page.legend"><i :class="form" :style="{ color: colour }"></i>{{ label }}</li>
    </ul>`,
};

const Chart = {
  props: ["chart", "cursor"],
  template: `
    <svg class="chart drawn" viewBox="0 0 360 162" role="img" :aria-label="chart.y_label + ' against ' + chart.x_label">
      <g v-for="tick in chart.x_ticks"><path class="grid" :d="'M' + tick.at + ',8V128'" /><text :x="tick.at" y="142" text-anchor="middle">{{ tick.text }}</text></g>
      <g v-for="tick in chart.y_ticks"><path class="grid" :d="'M52,' + tick.at + 'H348'" /><text x="47" :y="tick.at + 4" text-anchor="end">{{ tick.text }}</text></g>
      <path v-for="mark in chart.marks" class="event" :d="'M' + mark.at + ',8V128'"><title>{{ mark.text }}</title></path>
      <path class="zero" :d="'M52,' + chart.zero + 'H348'" />
      <path v-for="curve in chart.curves" class="curve" :d="curve.path" :stroke="curve.colour" :stroke-dasharray="curve.dashed ? '5 3' : null" />
      <text x="200" y="157" text-anchor="middle" class="axis">{{ chart.x_label }}</text>
      <text transform="translate(10,68) rotate(-90)" text-anchor="middle" class="axis">{{ chart.y_label }}</text>
      <g v-if="cursor"><path class="zero" :d="'M' + cursor.x + ',8V128'" /><circle class="cursor" v-if="cursor.y != null" :cx="cursor.x" :cy="cursor.y" r="4" /></g>
    </svg>
    <ul class="keys centred" v-if="chart.curves.length > 1">
      <li v-for="curve in chart.curves"><i class="line" :style="{ color: curve.colour }"></i>{{ curve.label }}</li>
    </ul>`,
};

const Readouts = {
  components: { Chart },
  setup: () => ({ page }),
  template: `
    <Chart v-for="(chart, n) in page.charts" :chart="chart" :cursor="page.cursors?.[n]" />
    <div id="figures"><p v-for="[label, text] in page.figures" class="pair"><span>{{ label }}</span><b>{{ text }}</b></p></div>
    <div id="levels" v-if="page.levels?.length">
      <h2>Water in each room</h2>
      <p v-for="level in page.levels" class="pair level" :style="{ '--fill': 100 * level.fill + '%' }"><span>{{ level.room }}</span><b>{{ level.words }}</b></p>
    </div>`,
};

function start(root) {
  Vue.createApp({ ...root, components: { Scene, Banner, Legend, Readouts, Tip, ...root.components } }).use(vue_vtk).mount("#app");
}
