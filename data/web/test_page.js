// Follows a test while it runs, and then shows its verdict.
import { ask, orderOf, queryOf, Refusal, startTest } from "./api.js";
import { announce, button, count, el, errorLine, fill, showNotice, showPage } from "./dom.js";
import { downloadLink, findingCards, heading, showVerdict } from "./verdict.js";

/** @import {Info, Order, Test} from "./api.js" */

const POLL_GAP_MS = 500; // the server holds each request for up to a second, if it has room
const RETRY_GAP_MS = 2000;
const RETRIES = 5;

/** @param {number} ms */
function pause(ms) {
    return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * Rides out a short loss of the connection.
 * @param {string} path
 * @returns {Promise<Test>}
 */
async function askPatiently(path) {
    for (let tries = 1; ; tries++) {
        try {
            return await ask(path);
        } catch (error) {
            if (tries > RETRIES || !(error instanceof Refusal) || error.code !== "unreachable")
                throw error;
            await pause(RETRY_GAP_MS);
        }
    }
}

/**
 * @param {Info} info
 * @param {Test} test
 */
async function follow(info, test) {
    const bar = el("progress", { max: test.progress.total, ariaLabel: "Test cases done" });
    const status = el("p", "soft");
    const found = el("div", "");
    showPage(`Testing ${test.unicode}`, heading(test),
        el("div", "card notice", el("b", "", "Testing…"), bar, status), found);
    announce(`Testing ${test.unicode}`);
    for (let shown = 0; test.state === "running"; ) {
        const { done, total, queries } = test.progress;
        if (done) bar.value = done;
        fill(status, done ? `${done} of ${total} test cases are done` : "Asking the name servers",
            ` (${count(queries, "question")} so far). A silent server makes it take longer.`);
        const cards = findingCards(info, test.findings);
        if (cards.length !== shown) fill(found, el("h2", "", "Found so far"), ...cards);
        shown = cards.length;
        const gap = pause(POLL_GAP_MS);
        test = await askPatiently(`tests/${test.id}?wait=1`);
        if (test.state === "running") await gap;
    }
    return test;
}

/**
 * @param {Order} order
 * @param {HTMLElement} errors
 */
function againButtons(order, errors) {
    return [
        button("Test again", errors, () => startTest(order), "primary"),
        el("a", { className: "button", href: `/?${queryOf(order)}` }, "Change options"),
    ];
}

/** @param {HTMLElement} errors */
function copyButton(errors) {
    const copy = button("Copy link", errors, async () => {
        await navigator.clipboard.writeText(location.href);
        fill(copy, "Copied");
    });
    return navigator.clipboard ? copy : null; // only a secure page has a clipboard
}

/** @param {Order} order */
function showForgotten(order) {
    const errors = errorLine();
    showNotice("This test is no longer kept",
        el("p", "", `A new test shows ${order.domain || "the domain"} as it is now.`),
        order.domain ? el("p", "actions", ...againButtons(order, errors))
            : el("a", { href: "/?domain=" }, "Test a domain"),
        errors);
}

/**
 * @param {Info} info
 * @param {string} id
 * @param {URLSearchParams} query
 */
export async function testPage(info, id, query) {
    /** @type {Test} */
    let test;
    try {
        test = await askPatiently(`tests/${id}`);
        if (test.state === "running") test = await follow(info, test);
    } catch (error) {
        if (error instanceof Refusal && error.code === "not_found")
            return showForgotten(orderOf(query));
        throw error;
    }
    const errors = errorLine();
    const { record, request } = test;
    /** @type {Order} */
    const order = { ...request, ipv4: info.ipv4 ? request.ipv4 : undefined,
        ipv6: info.ipv6 ? request.ipv6 : undefined };
    const again = againButtons(order, errors);
    if (record) {
        const actions = [...again, copyButton(errors), downloadLink(record)];
        return showVerdict(info, { ...test, record }, "Tested", actions, errors);
    }
    showPage(test.unicode, heading(test),
        el("div", "card notice",
            el("b", "", "The test ran out of time"),
            el("p", "", "There is no verdict. Name servers that are slow or silent cause this."),
            el("p", "actions", ...again), errors),
        ...findingCards(info, test.findings));
    announce("The test ran out of time");
}
