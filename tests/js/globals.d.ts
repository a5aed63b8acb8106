// What the type checker must know about the pages beyond the standard DOM.
import type * as PlotlyModule from "plotly.js";
import type { ParseSelector } from "typed-query-selector/parser.js";
import type { Train, View } from "../../static/js/diagram/types.js";
import type { DiagramView } from "../../static/js/diagram/view.js";
import type { Answer, SavingState } from "../../static/js/editing/types.js";

declare global {
  /** The element that a selector finds: "button.primary" finds an HTMLButtonElement. */
  type Selected<Selector extends string> =
    Element extends ParseSelector<Selector> ? HTMLElement : ParseSelector<Selector>;
  type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

  type PlotlyLibrary = typeof PlotlyModule;
  type PlotlyElement = PlotlyModule.PlotlyHTMLElement;
  type PlotlyLayout = Partial<PlotlyModule.Layout>;
  type PlotlyAxis = Partial<PlotlyModule.LayoutAxis & { ticklabelstandoff: number }>;
  type PlotlyTrace = Partial<PlotlyModule.PlotData>;

  /** The scripts' texts in the reader's language, by their English. An English page has none. */
  var catalogue: Record<string, string[]> | undefined;

  interface Window {
    Plotly: PlotlyLibrary;
  }

  interface ParentNode {
    querySelector<S extends string>(selector: S): Selected<S> | null;
    querySelectorAll<S extends string>(selector: S): NodeListOf<Selected<S>>;
  }

  interface Element {
    closest<S extends string>(selector: S): Selected<S> | null;
  }

  /** The events by which modules tell each other of something, and what each carries. */
  interface GlobalEventHandlersEventMap {
    "comments:drawn": CustomEvent<DOMStringMap>;
    "diagram:drawn": CustomEvent<DiagramView>;
    "diagram:pick": CustomEvent<Train | null>;
    "diagram:view": CustomEvent<View>;
    "editing:applied": CustomEvent<Answer>;
    "editing:landed": CustomEvent<Answer>;
    "editing:state": CustomEvent<SavingState>;
    "editing:tried": CustomEvent<Answer>;
  }
}
