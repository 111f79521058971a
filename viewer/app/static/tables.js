// A table whose cells are text or controls. Its rows share the selection with the scene.
const Table = {
  components: { Control },
  props: ["table"],
  setup(props) {
    const element = Vue.ref();
    const reveal = () => element.value?.querySelector("tr.selected")?.scrollIntoView({ block: "nearest" });
    Vue.watch(() => page.selected, reveal, { flush: "post" });
    Vue.onMounted(reveal);
    function choose({ subject }, event) {
      const isAdded = event.shiftKey || event.ctrlKey || event.metaKey;
      if (subject.length && (isAdded || !isSelected(subject) || page.selected.length > 1)) act(["select", ...subject, isAdded]);
    }
    return { element, choose, isSelected, classOf: (n) => ({ text: props.table.columns[n].is_text }) };
  },
  template: `
    <div class="table" ref="element">
      <table v-if="table.rows.length" :aria-label="table.title">
        <thead><tr><th v-for="(column, n) in table.columns" :class="classOf(n)">{{ column.label }}</th></tr></thead>
        <tbody>
          <tr v-for="row in table.rows" :class="{ selected: isSelected(row.subject) }" @click="choose(row, $event)">
            <td v-for="(cell, n) in row.cells" :class="classOf(n)"><Control v-if="cell.kind" :c="cell" is-bare /><template v-else>{{ cell }}</template></td>
          </tr>
        </tbody>
        <tfoot><tr v-for="line in table.totals"><td v-for="(_, n) in table.columns" :class="classOf(n)">{{ line[n] }}</td></tr></tfoot>
      </table>
      <p v-else class="empty">{{ table.if_empty }}</p>
    </div>`,
};
