// Looks in the night's results: one domain's record, or the domains behind a tag or a cause.
import { ask, Refusal, startTest } from "./api.js";
import {
    announce, button, count, el, errorLine, fill, levelBadge, showNotice, showPage, VERBATIM,
} from "./dom.js";
import { downloadLink, showVerdict, titleOf } from "./verdict.js";

/** @import {Info, Verdict} from "./api.js" */

/**
 * @typedef {{domains: number, tags: {testcase: string, tag: string, level: string,
 *     domains: number}[], causes: {kind: string, name: string, affected: number}[]}} Stats
 * @typedef {{domains: {domain: string, unicode: string, outcome: string, grade: string | null}[],
 *     next: number | null}} Listing
 */

/** @type {Record<string, string>} */
const SUBJECTS = {
    domain: "Domain", tag: "Tag", server: "Name server", address: "Address", operator: "Operator",
};
const RANKED_SHOWN = 10;

/**
 * @param {Record<string, string>} query
 * @param {string} text
 */
function linkTo(query, text) {
    return el("a", { href: `/results?${new URLSearchParams(query)}` }, text);
}

function searchForm(subject = "domain", value = "") {
    const input = el("input", { id: "subject", value, required: true, ...VERBATIM });
    const kinds = el("select", { ariaLabel: "Kind of look-up" },
        ...Object.entries(SUBJECTS).map(([key, label]) =>
            el("option", { value: key, selected: key === subject }, label)));
    const onsubmit = (/** @type {Event} */ event) => {
        event.preventDefault();
        location.assign(`/results?${new URLSearchParams({ [kinds.value]: input.value.trim() })}`);
    };
    return el("form", { className: "card", role: "search", onsubmit },
        el("label", { htmlFor: "subject" }, el("b", "", "Look up")),
        el("div", "entry", kinds, input, el("button", "primary", "Find")));
}

/**
 * @param {string} title
 * @param {HTMLElement[]} items
 */
function ranking(title, items) {
    return items.length > 0 && el("section", "", el("h2", "", title),
        el("ul", "card ranking", ...items.slice(0, RANKED_SHOWN)));
}

/** @param {Info} info */
async function overview(info) {
    /** @type {Stats} */
    const stats = await ask("results/stats");
    const tags = stats.tags.map(({ testcase, tag, level, domains }) => el("li", "",
        el("span", "", linkTo({ tag, testcase }, tag),
            el("small", "", `From the test “${titleOf(info, testcase)}”`)),
        levelBadge(level), el("span", "soft", count(domains, "domain"))));
    const causes = stats.causes.map(({ kind, name, affected }) => el("li", "",
        el("span", "", linkTo({ [kind]: name }, name), el("small", "", SUBJECTS[kind])),
        el("span", "soft", count(affected, "domain"))));
    showPage("Results", el("h1", "", "The latest scan"),
        el("p", "soft lead", `${count(stats.domains, "domain")}. `,
            el("a", { href: "/report" }, "Read the whole report")),
        searchForm(), ranking("Common causes", causes), ranking("Worst findings", tags));
    document.getElementById("subject")?.focus();
}

/**
 * @param {Info} info
 * @param {string} domain
 */
async function storedRecord(info, domain) {
    const errors = errorLine();
    const testNow = button("Test it now", errors, () => startTest({ domain }), "primary");
    try {
        /** @type {Verdict} */
        const verdict = await ask(`results/record?${new URLSearchParams({ domain })}`);
        showVerdict(info, verdict, "Scanned", [testNow, downloadLink(verdict.record)], errors);
    } catch (error) {
        if (!(error instanceof Refusal) || error.code !== "not_found") throw error;
        showNotice("Not in the latest scan", el("p", "", error.message),
            el("p", "actions", testNow), errors);
    }
}

/**
 * @param {string} subject
 * @param {URLSearchParams} query
 */
async function listing(subject, query) {
    const value = query.get(subject) ?? "";
    const list = el("ul", { id: "domains", className: "card domains" });
    const status = el("p", "soft lead");
    const errors = errorLine();
    const load = async () => {
        /** @type {Listing} */
        const page = await ask(`results/domains?${query}`);
        const rows = page.domains.map(({ domain, unicode, outcome, grade }) => el("li", "",
            el("span", { className: `badge ${outcome}`, title: outcome }, grade ?? "?"),
            linkTo({ domain }, unicode)));
        list.append(...rows);
        if (query.has("from")) rows[0]?.querySelector("a")?.focus();
        query.set("from", String(page.next));
        more.hidden = page.next === null;
        list.hidden = !list.children.length;
        const text = count(list.children.length, "domain") + (more.hidden ? "" : " so far");
        fill(status, text);
        announce(text);
    };
    const more = button("Show more", errors, load);
    await load();
    showPage(value, el("h1", "", "Results"), searchForm(subject, value),
        el("h2", "", `Domains with ${subject === "tag" ? "" : "faults at "}${value}`),
        status, list, el("p", "actions", more), errors);
}

/**
 * @param {Info} info
 * @param {URLSearchParams} query
 */
export function resultsPage(info, query) {
    const subject = Object.keys(SUBJECTS).find((key) => query.get(key));
    if (!subject) return overview(info);
    return subject === "domain" ? storedRecord(info, query.get(subject) ?? "")
        : listing(subject, query);
}
