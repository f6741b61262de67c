// Looks in the night's results: one domain's record, or the domains behind a problem or a name.
import { ask, Refusal, startTest } from "./api.js";
import {
    announce, button, count, el, errorLine, fill, harmBadge, HARMS, levelBadge, linkTo, showNotice,
    showPage, VERBATIM,
} from "./dom.js";
import { downloadLink, showVerdict, titleOf } from "./verdict.js";

/** @import {Info, Verdict} from "./api.js" */

/**
 * @typedef {{domains: number, tags: {testcase: string, tag: string, level: string,
 *     domains: number}[], problems: {kind: string, harm: string, title: string,
 *     domains: number}[], causes: {kind: string, name: string, affected: number,
 *     harm: string | null, harms: Record<string, number>}[]}} Stats
 * @typedef {{domains: {domain: string, unicode: string, outcome: string, grade: string | null,
 *     harm: string | null}[],
 *     next: number | null}} Listing
 */

/** @type {Record<string, string>} */
const SUBJECTS = {
    domain: "Domain", tag: "Tag", server: "Name server", address: "Address", operator: "Operator",
    registrar: "Registrar", kind: "Kind of problem", harm: "Harm", age: "Age in days",
};
const RANKED_SHOWN = 10;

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
    const causes = stats.causes.map(({ kind, name, affected, harm, harms }) => el("li", "",
        el("span", "",
            linkTo(harm ? { [kind]: name, harm } : { [kind]: name }, name),
            el("small", "", SUBJECTS[kind])),
        harm && harmBadge(harm),
        el("span", "soft", count(harm ? harms[harm] : affected, "domain"))));
    const problems = stats.problems.map(({ kind, harm, title, domains }) => el("li", "",
        el("span", "", linkTo({ kind, harm }, title), el("small", "", kind)),
        harmBadge(harm), el("span", "soft", count(domains, "domain"))));
    showPage("Results", el("h1", "", "The latest scan"),
        el("p", "soft lead", `${count(stats.domains, "domain")}. `,
            el("a", { href: "/report" }, "Read the whole report")),
        searchForm(), ranking("Whom to call first", causes), ranking("Worst problems", problems),
        ranking("Worst findings", tags));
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

/** @param {URLSearchParams} query */
function conditionsOf(query) {
    /** @type {Record<string, (value: string) => string>} */
    const words = {
        registrar: (name) => `of ${name}`,
        tag: (tag) => `with ${tag}`,
        kind: (kind) => `with ${kind}`,
        harm: (harm) => `that are ${harm.replace("_", " ")}${harm === "down" ? "" : " or worse"}`,
        age: (days) => `for ${count(Number(days), "day")} or more`,
    };
    return ["registrar", "tag", "server", "address", "operator", "kind", "harm", "age"]
        .filter((key) => query.get(key))
        .map((key) => words[key]?.(query.get(key) ?? "") ?? `with faults at ${query.get(key)}`)
        .join(" ");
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
        const rows = page.domains.map(({ domain, unicode, outcome, grade, harm }) => el("li", "",
            el("span", { className: `badge ${harm ? HARMS[harm][0] : outcome}`,
                title: harm ? HARMS[harm][1] : outcome }, grade ?? "?"),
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
        el("h2", "", `Domains ${conditionsOf(query)}`),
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
