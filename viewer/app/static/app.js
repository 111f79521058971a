// The whole page: its bar, its panels and its dialogs.
const DRAWINGS = "Drawings";
const TABLE_OF = { room: "Rooms", wall: "Bulkheads and decks", opening: "Openings and doors" };

const Dialog = {
  emits: ["close"],
  mounted() {
    this.$el.showModal();
  },
  template: `<dialog @cancel.prevent="$emit('close')"><slot /></dialog>`,
};

function setup() {
  const local = Vue.reactive({ menu: "", rooms: null, saveName: null, saveError: "", tab: "", dock: 0, isDropping: false, isAtStart: false });
  const isArranging = Vue.computed(() => page.mode == "Arrange" && Boolean(page["plan Profile"]));
  const tabs = Vue.computed(() => [...(page["plan Profile"] && !isArranging.value ? [DRAWINGS] : []), ...(page.tables ?? [])]);
  const tab = Vue.computed(() => (tabs.value.includes(local.tab) ? local.tab : tabs.value[0]));
  const hasResults = Vue.computed(() => !isArranging.value);
  Vue.watch(() => page.selected?.at(-1)?.[0], (kind) => isArranging.value && TABLE_OF[kind] && (local.tab = TABLE_OF[kind]));
  Vue.watch(() => page.mode, () => (local.tab = ""));
  Vue.watch(() => page.head, () => (local.isAtStart = false));
  Vue.watchEffect(() => (document.title = page.head ? `${page.head.is_unsaved ? "• " : ""}${page.head.name} · Metacentre` : "Metacentre"));

  const askName = () => Object.assign(local, { saveName: page.head.free_name, saveError: "" });
  const saveFile = () => page.head?.can_save && (page.head.file ? act(["save"]) : askName());
  async function saveAs() {
    local.saveError = await ask(["save", local.saveName]);
    if (!local.saveError) local.saveName = null;
  }

  function resizeDock(first) {
    const start = first.currentTarget.parentElement.offsetHeight;
    const moved = (event) => (local.dock = clamp(start + first.clientY - event.clientY, 36, innerHeight - 220));
    followDrag(first, { moved, ended() {} });
  }

  addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (!page.head || local.saveName !== null || link.question) return;
    if (event.key == "Escape" && page.tool.name != page.tool.names[0]) act(["tool", ""]);
    if (!["z", "y", "s"].includes(key)) return;
    event.preventDefault();
    document.activeElement?.blur(); // what was typed counts first
    if (key == "s") saveFile();
    else act([key == "y" || event.shiftKey ? "redo" : "undo"]);
  });
  addEventListener("pointerdown", (event) => event.target.closest(".menu") || Object.assign(local, { menu: "", rooms: null }), true);
  addEventListener("beforeunload", (event) => page.head?.is_unsaved && !link.isClosed && event.preventDefault());
  addEventListener("dragover", (event) => (event.preventDefault(), (local.isDropping = event.dataTransfer.types.includes("Files"))));
  addEventListener("dragleave", (event) => event.relatedTarget || (local.isDropping = false));
  addEventListener("drop", (event) => {
    event.preventDefault();
    local.isDropping = false;
    upload(event.dataTransfer.files);
  });

  return {
    page, link, local, isArranging, tabs, tab, hasResults, DRAWINGS,
    act, pick, upload, keyOf, askName, saveFile, saveAs, resizeDock, exportPicture,
    tellCamera: () => tell({ camera: camera.value }),
    listRooms: (names, event) => (local.rooms = names.length ? { names, x: event.clientX, y: event.clientY } : null),
  };
}

start({ template: templates.app, components: { Control, Refusal, Table, Plan, Dialog }, setup });
