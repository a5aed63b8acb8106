import assert from "node:assert/strict";
import test from "node:test";
import { mentionAtEnd } from "../../static/js/comments/mentions.js";
import { sentence } from "../../static/js/editing/words.js";
import { matchesSearch } from "../../static/js/lib/filter.js";
import { escapeLabel } from "../../static/js/lib/plotting.js";
import { shortened } from "../../static/js/lib/text.js";
import { legible } from "../../static/js/lib/theme-colors.js";

test("a search needs all of its words, in any order, case and accents", () => {
  assert.ok(matchesSearch("IC 1 Genève – Zürich", "zurich GENEVE"));
  assert.ok(matchesSearch("IC 1", ""));
  assert.ok(!matchesSearch("IC 1 Genève – Zürich", "zurich bern"));
});

test("a mention begins a word, so a mail address is none", () => {
  const texts = ["@", "Ask @jü", "(@a.b", "a@example.org", "@anna "];
  assert.deepEqual(texts.map(mentionAtEnd), ["", "jü", "a.b", undefined, undefined]);
});

test("a cause becomes a sentence", () => {
  assert.deepEqual(["is too late", "Is it?", "done."].map(sentence), ["Is too late.", "Is it?", "Done."]);
});

test("a name is shortened only if it is too long", () => {
  assert.equal(shortened("Olten", 5), "Olten");
  assert.equal(shortened("Aarburg", 5), "Aarb…");
});

test("Plotly gets no markup from a name", () => {
  assert.equal(escapeLabel("<b>A&%{x}"), "&#60;b&#62;A&#38;&#37;{x}");
});

test("a colour changes only where it is too close to the surface", () => {
  assert.equal(legible("#000000", true), "rgb(155,155,155)");
  assert.equal(legible("#ffffff", false), "rgb(160,160,160)");
  assert.equal(legible("#000000", false), "rgb(0,0,0)");
  assert.equal(legible("#ffffff", true), "rgb(255,255,255)");
});
