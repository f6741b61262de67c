// The form that starts a test. A link may fill it in, but only the visitor can send it.
import { ask, orderOf, Refusal, startTest } from "./api.js";
import { attempt, button, count, el, errorLine, fill, showPage, VERBATIM } from "./dom.js";

/** @import {Info, Order} from "./api.js" */

/** @param {HTMLTextAreaElement} area */
function linesOf(area) {
    return area.value.split("\n").map((line) => line.trim()).filter(Boolean);
}

/**
 * Takes "NAME/ADDRESS", and also a name with any number of addresses after it.
 * @param {string} line
 */
function serversOf(line) {
    const [name, ...addresses] = line.split(/[\s,]+/).filter(Boolean);
    return addresses.length ? addresses.map((address) => `${name}/${address}`) : [name ?? line];
}

/**
 * @param {HTMLTextAreaElement} area
 * @param {string} label
 * @param {string} hint
 */
function field(area, label, hint) {
    return el("label", "field", el("b", "", label), el("small", "", hint), area);
}

/**
 * @param {HTMLInputElement} domain
 * @param {Order} order
 */
function delegationFields(domain, order) {
    const area = (/** @type {string} */ id, /** @type {string[]} */ lines = []) =>
        el("textarea", { id, rows: 4, value: lines.join("\n"), ...VERBATIM });
    const servers = area("nameservers", order.nameservers);
    const ds = area("ds", order.ds);
    const note = el("span", { className: "soft", role: "status" });
    const errors = errorLine();
    const fetchFromParent = async () => {
        fill(note, "Asking the parent…");
        /** @type {Required<Order>} */
        const found = await ask("delegation", { domain: domain.value }).finally(() => fill(note));
        if (!found.nameservers.length)
            throw new Error(`No delegation of ${found.domain} was found.`);
        servers.value = found.nameservers.join("\n");
        ds.value = found.ds.join("\n");
        fill(note, `Filled in, with ${count(found.ds.length, "DS record")}.`);
    };
    const element = el("fieldset", "",
        el("legend", "", "Test before delegation"),
        el("p", "soft", "Try new name servers or DS records before you give them to your " +
            "registrar. They stand in for the parent’s, in this test only."),
        el("div", "pair",
            field(servers, "Name servers", "One a line: NAME or NAME/ADDRESS"),
            field(ds, "DS records", "One a line: KEYTAG ALGORITHM TYPE DIGEST")),
        el("p", "actions", button("Fill in from the parent", errors, fetchFromParent), note),
        errors);
    const read = () => ({
        nameservers: linesOf(servers).flatMap(serversOf),
        ds: linesOf(ds).map((line) => line.replace(/^.*\sDS\s+/i, "")), // a whole record will do
    });
    return { element, read };
}

/**
 * @param {Info} info
 * @param {Order} order
 */
function familyFields(info, order) {
    const [ipv4, ipv6] = /** @type {const} */ (["ipv4", "ipv6"]).map((id) => el("input", {
        type: "checkbox", id, checked: info[id] && order[id] !== false, disabled: !info[id],
    }));
    const choice = (/** @type {HTMLInputElement} */ box, /** @type {string} */ name) =>
        el("label", "choice", box, box.disabled ? `${name} (off on this server)` : name);
    const element = el("fieldset", "",
        el("legend", "", "Address families"),
        el("p", "actions", choice(ipv4, "IPv4"), choice(ipv6, "IPv6")));
    const read = () => ({ ipv4: ipv4.disabled ? undefined : ipv4.checked,
        ipv6: ipv6.disabled ? undefined : ipv6.checked });
    return { element, read };
}

/**
 * @param {Info} info
 * @param {Order} order
 */
function testcaseFields(info, order) {
    const chosen = new Set(order.tests?.map((name) => name.toUpperCase()));
    const offered = info.testcases.filter((one) => one.offered && one.testcase !== "BASIC00");
    const areas = [...new Set(offered.map((one) => one.area))].map((name) => {
        const cases = offered.filter((one) => one.area === name);
        const boxes = cases.map(({ testcase }) => el("input", {
            type: "checkbox", value: testcase, checked: chosen.has(testcase) || chosen.has(name),
        }));
        const all = el("input", { type: "checkbox", value: name });
        const tally = el("span", "soft");
        const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
        const update = () => {
            all.checked = ticked().length === boxes.length;
            fill(tally, ticked().length > 0 && ` ${ticked().length} of ${boxes.length}`);
        };
        all.onchange = () => boxes.forEach((box) => (box.checked = all.checked));
        const element = el("details", { onchange: update },
            el("summary", "", name, tally),
            el("label", "choice", all, el("b", "", "All of these")),
            ...cases.map((one, i) => el("label", "choice", boxes[i],
                el("span", "", one.title, " ", el("code", "soft", one.testcase)))));
        update();
        return { element, read: () => (all.checked ? [name] : ticked()) };
    });
    const element = el("fieldset", { id: "tests", tabIndex: -1 },
        el("legend", "", "Test cases"),
        el("p", "soft", "With none ticked, all of them run."),
        el("div", "areas", ...areas.map((area) => area.element)));
    return { element, read: () => ({ tests: areas.flatMap((area) => area.read()) }) };
}

/**
 * Takes the visitor to the field that the server refused.
 * @param {HTMLFormElement} form
 * @param {unknown} error
 */
function pointAt(form, error) {
    const input = error instanceof Refusal && error.field && form.querySelector(`#${error.field}`);
    if (!(input instanceof HTMLElement)) return;
    input.closest("details")?.setAttribute("open", "");
    input.ariaInvalid = "true";
    input.oninput = () => (input.ariaInvalid = null);
    input.focus();
}

/**
 * @param {Info} info
 * @param {URLSearchParams} query
 * @param {import("./dom.js").Child[]} [morning] opens the page, in place of the introduction
 */
export function homePage(info, query, morning) {
    const order = orderOf(query);
    const domain = el("input", { id: "domain", value: order.domain, placeholder: "example.org",
        required: true, inputMode: "url", ...VERBATIM });
    const groups = [
        delegationFields(domain, order), familyFields(info, order), testcaseFields(info, order)];
    const errors = errorLine();
    const open = ["ns", "ds", "test", "ipv4", "ipv6"].some((key) => query.has(key));
    const form = el("form", "card",
        el("label", { htmlFor: "domain" }, el("b", "", "Domain name")),
        el("div", "entry", domain, el("button", "primary", "Test")),
        errors,
        el("small", "", "A web address or a name in any script will do."),
        el("details", { id: "advanced", open },
            el("summary", "", "Advanced options"),
            ...groups.map((group) => group.element),
            el("button", "primary", "Test with these options")));
    form.onsubmit = attempt(errors, () =>
        startTest(Object.assign({ domain: domain.value }, ...groups.map((group) => group.read())))
            .catch((error) => {
                errors.scrollIntoView({ block: "center" });
                pointAt(form, error);
                throw error;
            }));
    if (morning) {
        showPage("Tonight", ...morning, el("h2", "", "Test a domain now"), form);
        return domain.focus({ preventScroll: true });
    }
    const step = (/** @type {string} */ title, /** @type {string} */ text) =>
        el("li", "", el("b", "", title), el("span", "soft", text));
    showPage("Test a domain",
        el("div", "hero",
            el("h1", "", "Is your domain’s DNS in good health?"),
            el("p", "soft", "Test its delegation, name servers, DNSSEC and mail records.")),
        form,
        el("ol", "steps",
            step("Test", "It takes a few seconds, and changes nothing."),
            step("Repair", "Each problem says what to do. Send the link to whoever runs your DNS."),
            step("Test again", "Nothing is cached, so a repair shows at once.")));
    domain.focus();
}
