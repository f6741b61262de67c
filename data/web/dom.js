// Builds elements. Strings only ever become text nodes, so nothing from the DNS can become markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]> | string} properties or just the class
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function el(tag, properties, ...children) {
    const element = document.createElement(tag);
    if (typeof properties !== "string") Object.assign(element, properties);
    else if (properties) element.className = properties;
    fill(element, ...children);
    return element;
}

/**
 * @param {Element} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
    element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * @param {string} title
 * @param {...Child} children
 */
export function showPage(title, ...children) {
    document.title = `${title} – zonesweep`;
    fill(/** @type {Element} */ (document.getElementById("main")), ...children);
}

/**
 * Tells a screen reader.
 * @param {string} text
 */
export function announce(text) {
    fill(/** @type {Element} */ (document.getElementById("announcer")), text);
}

/**
 * @param {string} title
 * @param {...Child} children
 */
export function showNotice(title, ...children) {
    showPage(title, el("h1", "", title), el("div", "card notice", ...children));
    announce(title);
}

/** A place for an error, which takes no room while it is empty. */
export function errorLine() {
    return el("p", { className: "error", role: "alert" });
}

/**
 * Makes a handler that runs the action once at a time, and shows its failure.
 * @param {HTMLElement} errors
 * @param {() => Promise<unknown>} action
 */
export function attempt(errors, action) {
    let busy = false;
    return async (/** @type {Event} */ event) => {
        event.preventDefault();
        if (busy) return;
        busy = true;
        fill(errors);
        await action().catch((error) => fill(errors, error.message));
        busy = false;
    };
}

/**
 * @param {string} label
 * @param {HTMLElement} errors
 * @param {() => Promise<unknown>} action
 * @param {string} className
 */
export function button(label, errors, action, className = "") {
    return el("button", { type: "button", className, onclick: attempt(errors, action) }, label);
}

/** What keeps a phone from correcting a name. */
export const VERBATIM = { spellcheck: false, autocapitalize: "none" };

/**
 * @param {number} number
 * @param {string} noun
 */
export function count(number, noun) {
    return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

/** @param {string} time in RFC 3339 form */
export function day(time) {
    return new Date(time).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" });
}

/** @param {string} time in RFC 3339 form */
export function moment(time) {
    return `${day(time)}, ${time.slice(11, 16)} UTC`;
}

/**
 * The class that colours a level.
 * @param {string} level
 */
export function toneOf(level) {
    return { CRITICAL: "fail", ERROR: "fail", WARNING: "warning", NOTICE: "note" }[level] ?? "pass";
}

/** @param {string} level */
export function levelBadge(level) {
    return el("span", `badge ${toneOf(level)}`, level[0] + level.slice(1).toLowerCase());
}

/** @type {Record<string, [string, string]>} The tone and the label of each harm. */
export const HARMS = {
    down: ["fail", "Down"], degraded: ["degraded", "Degraded"], at_risk: ["warning", "At risk"],
    flawed: ["note", "Flawed"], none: ["pass", "Sound"],
};

/**
 * @param {string} harm
 * @param {boolean} past
 */
export function harmBadge(harm, past = false) {
    const [tone, label] = HARMS[harm];
    return past ? el("span", "badge pass", `Was ${label.toLowerCase()}`)
        : el("span", `badge ${tone}`, label);
}

/**
 * A link to a look-up in the results.
 * @param {Record<string, string>} query
 * @param {string} text
 */
export function linkTo(query, text) {
    return el("a", { href: `/results?${new URLSearchParams(query)}` }, text);
}
