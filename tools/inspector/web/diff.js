// The page of --diff: what differs at a step, and its pictures in both runs.

import {Address, pixel, point, positive, whole} from "./address.js";
import {byId, element, paragraph, span, table, whenChanged} from "./dom.js";
import {Figure} from "./figure.js";
import {differenceLook, lookOf} from "./looks.js";
import {wholePicture} from "./patches.js";
import {Stage} from "./stage.js";
import {counted, pictureName} from "./words.js";
import {LatestJob, showBusy} from "./work.js";

const MEMBERS = {moment: whole, picture: whole, pin: pixel, only: whole, zoom: positive, center: point};

const {runs, verdict, moments, notes} = JSON.parse(byId("data").textContent);
const files = runs.map(({file}) => file);

function complete(view, isOpening) {
    const moment = moments[view.moment] ? view.moment : 0;
    const {pictures} = moments[moment];
    const differing = Math.max(0, pictures.findIndex(({differing, kind}) => differing && kind !== "overdraw"));
    return {...view, moment, picture: pictures[view.picture] ? view.picture : differing,
            pin: isOpening ? moments[moment].pixel : view.pin};
}

function button(text, isPressed, onClick) {
    const made = element("button", {"aria-pressed": isPressed}, text);
    made.addEventListener("click", onClick);
    return made;
}

// Keeps the keyboard's focus where it was.
function replaceButtons(node, buttons) {
    const focused = Array.from(node.children).indexOf(document.activeElement);
    node.replaceChildren(...buttons);
    buttons[focused]?.focus();
}

function shaderChange({stage, lines}) {
    const styles = {"+": "added", "-": "removed", "@": "dim"};
    return [element("h2", {}, `The ${stage} shader`),
            element("pre", {tabindex: 0}, lines.map(line => span(`${line}\n`, styles[line[0]])))];
}

const showWords = whenChanged(({title, lines, state, counts, shaders}) => {
    byId("title").textContent = title;
    const tables = [["state", "State", state], ["counts", "Counts", counts]].filter(([, , rows]) => rows.length);
    byId("details").replaceChildren(
        ...lines.map(line => paragraph(line)),
        element("div", {class: "columns"}, tables.map(([id, name, rows]) => table(id, [name, ...files], rows))),
        ...shaders.flatMap(shaderChange));
});

function showLinks({links}, {pin}) {
    byId("links").replaceChildren(...links.flatMap((link, side) => link === null ? [] :
        element("a", {href: link + (pin ? `&tab=pixel&pin=${pin}` : "")}, `This step in ${files[side]}`)));
}

async function loadLooks(figures, picture, area) {
    const both = await Promise.all(picture.runs.map(text => text && wholePicture(text, picture, area)));
    const looks = both.map(texels => texels && lookOf(texels, {}, both.filter(Boolean)));
    looks.push(both.every(Boolean) ? differenceLook(both[0].differencesFrom(both[1]), looks[1]) : null);
    figures.forEach((figure, index) => figure.setLook(looks[index], "Left out of the report, to bound its size."));
}

function start() {
    const address = new Address(MEMBERS, complete, view => {
        const moment = moments[view.moment];
        replaceButtons(byId("moments"), moments.map(({tab}, index) =>
            button(tab, index === view.moment, () => address.go({moment: index, picture: null}))));
        replaceButtons(byId("attachments"), moment.pictures.map((picture, index) => button(
            [pictureName(picture), picture.differing ? span(" \u2260", "warning") : ""], index === view.picture,
            () => address.go({picture: index}))));
        showWords(moment);
        showLinks(moment, view);
        showPicture(moment.pictures[view.picture], moment.area);
        stage.show();
    });
    const stage = new Stage(address, pin => address.go({pin}));
    const job = new LatestJob(byId("stage"));
    const showPicture = whenChanged((picture, area) => {
        byId("no-pictures").textContent = picture ? "" : "These passes have no pictures that can be compared.";
        if (!picture) return stage.setFigures([], area);
        const facts = picture.differing === null ? "" : counted(picture.differing, "pixel");
        const figures = [...runs.map(({file, command}) => new Figure({name: file, facts: command, style: "run"})),
                         new Figure({name: "Difference", facts, style: "difference"})];
        stage.setFigures(figures, area);
        job.start(() => loadLooks(figures, picture, area).then(() => stage.show(true)));
    });
    address.start();
}

byId("command").textContent = `${files.join(" against ")}. ${verdict}`;
byId("notes").append(...notes.map(note => element("li", {}, note)));
byId("content").hidden = !moments.length;
if (moments.length) start();
showBusy();
