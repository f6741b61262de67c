// Tonight against last night, and the scorecard.
import { count, day, el, harmBadge, linkTo, moment } from "./dom.js";

/** @import {Child} from "./dom.js" */

/**
 * @typedef {{kind: string, name: string | null, label: string | null, domains: number,
 *     expires: string | null, examples: string[]}} Place
 * @typedef {{kind: string, harm: string, who: string, title: string, repair: string | null,
 *     domains: number, places: Place[]}} Item
 * @typedef {{operator: string | null, provider: string | null, from: string | null,
 *     to: string | null, domains: number | null, result: string}} Incident
 * @typedef {{name: string, label: string | null, domains: number, down: number, degraded: number,
 *     at_risk: number, failing_before: number | null}} Score
 * @typedef {{as_of: string | null, diagnosed: boolean, compared: boolean, headline: string,
 *     changes: string | null, selection: string | null, cautions: string[], went_down: Item[],
 *     came_back: Item[], will_break: Item[], incidents: Incident[] | null, registrars: Score[],
 *     operators: Score[]}} Morning
 */

const SCORES_SHOWN = 10;

/** @param {Place} place */
function placeRow({ kind, name, label, domains, expires, examples }) {
    const [text, aside] = kind === "operator" && label ? [label, name] : [name, label];
    const rest = domains - examples.length;
    return el("li", "",
        el("span", "",
            el("b", "", name ? linkTo({ [kind]: name }, text ?? name) : "No name servers"),
            aside && ` ${aside}`,
            el("small", "", expires && `From ${moment(expires)}: `,
                ...examples.flatMap((domain, i) => [i > 0 && ", ", linkTo({ domain }, domain)]),
                rest > 0 && ` and ${rest.toLocaleString("en")} more`)),
        el("span", "soft", count(domains, "domain")));
}

/**
 * @param {Item} item
 * @param {boolean} past
 */
function itemCard({ kind, harm, who, title, repair, domains, places }, past) {
    const badge = harmBadge(harm, past);
    const rest = places.reduce((left, place) => left - place.domains, domains);
    return el("article", `card finding ${badge.classList[1]}`,
        el("h3", "", badge, " ", places.length && !past ? linkTo({ kind, harm }, title) : title,
            el("small", "", ` · ${count(domains, "domain")}`)),
        places.length > 0 && el("ul", "ranking", ...places.map(placeRow),
            rest > 0 && el("li", "", el("span", "", "Elsewhere"),
                el("span", "soft", count(rest, "domain")))),
        !past && repair && el("p", "advice", el("b", "", `For the ${who}: `), repair));
}

/**
 * @param {string} id
 * @param {string} title
 * @param {Child[]} content
 * @param {string} nothing
 */
function section(id, title, content, nothing) {
    return el("section", { id }, el("h2", "", title),
        ...(content.length ? content : [el("p", "soft", nothing)]));
}

/** @param {Incident} incident */
function incidentRow({ operator, provider, from, to, domains, result }) {
    return el("li", "",
        el("span", "", el("b", "", provider ?? operator ?? "An operator"),
            el("small", "", from && `Silent from ${moment(from)}`,
                to && ` to ${to.slice(11, 16)}`, `; ${result}`)),
        domains !== null && el("span", "soft", count(domains, "domain")));
}

/**
 * @param {number} part
 * @param {number} whole
 * @param {string} className
 */
function shareCell(part, whole, className = "") {
    const percent = whole ? (100 * part) / whole : 0;
    return el("td", className, part.toLocaleString("en"),
        el("small", "", part && percent < 0.05 ? "<0.1%" : `${percent.toFixed(1)}%`));
}

/** @param {Score} score */
function changeCell({ down, degraded, failing_before: before }) {
    if (before === null) return el("td", "soft", "–");
    const step = down + degraded - before;
    return el("td", step > 0 ? "step fail" : step < 0 ? "step pass" : "soft",
        step.toLocaleString("en", { signDisplay: "exceptZero" }));
}

/**
 * @param {"registrar" | "operator"} owner
 * @param {Score[]} scores
 * @param {boolean} linked
 */
function scorecard(owner, scores, linked) {
    const head = (/** @type {string} */ text, className = "") =>
        el("th", { scope: "col", className }, text);
    const rows = scores.slice(0, SCORES_SHOWN).map((score) => {
        const text = score.label ?? score.name;
        return el("tr", "",
            el("td", "", linked ? linkTo({ [owner]: score.name, harm: "flawed" }, text) : text),
            el("td", "", score.domains.toLocaleString("en")),
            shareCell(score.down, score.domains), shareCell(score.degraded, score.domains),
            shareCell(score.at_risk, score.domains, "wide"), changeCell(score));
    });
    return rows.length > 0 && el("section", { id: `${owner}s` },
        el("h2", "", `Scorecard of ${owner}s`),
        el("div", "card", el("table", "scores",
            el("thead", "", el("tr", "", head(owner === "operator" ? "Operator" : "Registrar"),
                head("Domains"), head("Down"), head("Degraded"), head("At risk", "wide"),
                head("Change"))),
            el("tbody", "", ...rows))));
}

/**
 * @param {Morning} morning
 * @param {boolean} linked whether the server allows look-ups
 * @returns {Child[]}
 */
export function morningView(morning, linked) {
    const { compared, diagnosed, incidents } = morning;
    const cards = (/** @type {Item[]} */ items, past = false) =>
        items.map((item) => itemCard(item, past));
    return [
        el("h1", "", morning.headline),
        morning.changes && el("p", { id: "changes", className: "lead" }, morning.changes),
        el("p", "soft lead", morning.as_of && `The scan of ${day(morning.as_of)}`,
            morning.selection && `, only ${morning.selection}`, morning.as_of && ". ",
            el("a", { href: "/report" }, "The whole report, with trends")),
        ...morning.cautions.map((text) => el("p", "caution warning", text)),
        diagnosed && section("went-down", compared ? "What went down" : "What does not work",
            cards(morning.went_down), "Nothing."),
        compared && section("came-back", "What came back", cards(morning.came_back, true),
            "Nothing."),
        diagnosed && section("will-break", "What will break within days",
            cards(morning.will_break), "Nothing: no signature is about to run out."),
        incidents && section("incidents", "The scan’s own incidents",
            incidents.length ? [el("ul", "card ranking", ...incidents.map(incidentRow))] : [],
            "None."),
        diagnosed && scorecard("registrar", morning.registrars, linked),
        diagnosed && scorecard("operator", morning.operators, linked),
    ];
}
