// The one script of every page. All else is loaded by the elements that need it: see lib/modules.js.
import "./lib/menus.js";
import "./lib/dialogs.js";
import "./lib/toasts.js";
import "./lib/forms.js";
import "./lib/printing.js";
import { mountAll } from "./lib/modules.js";

mountAll(document.body);

// Lists scroll to their current entry, but the page stays where it is.
const { scrollX, scrollY } = window;
for (const current of document.querySelectorAll(":is(.picker, .nav, .tabs) [aria-current]")) {
  current.scrollIntoView({ block: "nearest", inline: "nearest" });
}
scrollTo(scrollX, scrollY);
