// Draws a picture as nested lists of boxes. The style sheet adds the lines, so the same picture
// reads across on a wide screen, down on a phone, and in order in a screen reader.
import { count, el, toneOf } from "./dom.js";

/** @import {Finding} from "./api.js" */

/**
 * @typedef {object} Box
 * @property {string} kind
 * @property {string} title
 * @property {(string | false | null | undefined)[]} [notes]
 * @property {Finding[]} [faults] worst first
 * @property {string} [tone] where it has no fault
 * @property {boolean} [absent] it should be there, or could be, and is not
 * @property {Box[]} [children]
 */

/** @param {Finding} finding */
export function isFault(finding) {
    return ["fail", "warning"].includes(toneOf(finding.level));
}

/**
 * @param {Box} box
 * @returns {HTMLElement}
 */
function branch({ kind, title, notes = [], faults = [], tone = "", absent, children = [] }) {
    const [worst] = faults;
    const shade = worst ? toneOf(worst.level) : tone;
    const alike = faults.filter((one) => toneOf(one.level) === shade).map((one) => one.tag);
    return el("li", shade,
        el("div", `box ${shade}${absent ? " absent" : ""}`,
            el("small", "kind", kind),
            el("b", "", title),
            ...notes.map((note) => note && el("small", "", note)),
            worst && el("a", { href: `#${worst.testcase}-${worst.tag}`, title: worst.message },
                count(new Set(alike).size, shade === "fail" ? "error" : "warning"))),
        children.length > 0 && el("ul", "", ...children.map(branch)));
}

/**
 * @param {string} id
 * @param {string} title
 * @param {string} caption
 * @param {Box[]} roots
 */
export function picture(id, title, caption, roots) {
    return el("section", { id },
        el("h2", "", title),
        el("figure", "card", el("figcaption", "soft", caption),
            el("ul", "tree", ...roots.map(branch))));
}
