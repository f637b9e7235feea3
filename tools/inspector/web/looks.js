// How texels look on the screen. A look has `colorAt(pixel)`, which gives a word of ImageData, and `textAt(pixel)`.
// It may have `labelAt(pixel)`, to write on large pixels, and a `key` of colours and their meanings.

import {BLACK, STENCIL_COLORS, WHITE, heatColor} from "./palette.js";

const level = value => value >= 255 ? 255 : value > 0 ? value + 0.5 | 0 : 0;
const wordOf = (r, g, b) => 255 << 24 | level(b) << 16 | level(g) << 8 | level(r);
const grey = value => [value, value, value];

const dimmed = word => 255 << 24 | word >> 2 & 0x3f3f3f;
export const shownStencil = (value, bit) => bit === null ? value : value >> bit & 1;
export const stencilColor = (shown, bit) => bit === null ? STENCIL_COLORS[shown] : shown ? WHITE : BLACK;

function stencilLook([{bytes}], {bit = null, value: isolated = null}) {
    const words = Int32Array.from({length: 256}, (_, value) => {
        const shown = shownStencil(value, bit);
        if (isolated === null) return wordOf(...stencilColor(shown, bit));
        return wordOf(...shown !== isolated ? BLACK : shown ? stencilColor(shown, bit) : WHITE);
    });
    return {colorAt: pixel => words[bytes[pixel]], labelAt: pixel => shownStencil(bytes[pixel], bit)};
}

// The least and the greatest of the numbers that count, among about this many pixels of each picture.
const SAMPLED_PIXELS = 200000;
function rangeOf(all, counts) {
    let [low, high] = [Infinity, -Infinity];
    for (const texels of all) {
        const stride = Math.floor(texels.pixelCount / SAMPLED_PIXELS) | 1;
        for (let pixel = 0; pixel < texels.pixelCount; pixel += stride) {
            const number = texels.numberAt(pixel);
            if (!counts(number)) continue;
            if (number < low) low = number;
            if (number > high) high = number;
        }
    }
    return [low, high];
}

function overdrawLook(all) {
    const most = Math.max(rangeOf(all, () => true)[1], 5);
    const words = Int32Array.from({length: most + 1}, (_, count) =>
        wordOf(...count ? heatColor((count - 1) / (most - 1)) : BLACK));
    return {colorAt: pixel => words[Math.min(all[0].numberAt(pixel), most)], labelAt: pixel => all[0].numberAt(pixel),
            key: [[heatColor(0), "1"], [heatColor(1), String(most)]]};
}

// Perspective leaves depths close together, so the grey spans only those between the usual clear values.
function depthLook(all) {
    const [low, high] = rangeOf(all, depth => depth !== 0 && depth !== 1 && Number.isFinite(depth));
    function colorAt(pixel) {
        const depth = all[0].numberAt(pixel);
        const share = high > low ? Math.max(0, Math.min(1, (depth - low) / (high - low))) : 0.5;
        const value = depth === 0 || depth === 1 ? 255 * depth : 40 + 175 * share;
        return wordOf(value, value, value);
    }
    const key = high > low ? [[grey(40), low], [grey(215), high]] : [];
    return {colorAt, key: key.map(([color, depth]) => [color, String(Number(depth.toPrecision(4)))])};
}

function colorLook([texels]) {
    const {bytes, pixelCount, picture: {channels}} = texels;
    const [r, g, b] = channels;
    if ([r, g, b].every(({bits, shift, numeric}) => bits === 8 && shift % 8 === 0 && /^(u|srgb)/.test(numeric))) {
        const [red, green, blue] = [r, g, b].map(({shift}) => shift / 8 * pixelCount);
        return {colorAt: at => 255 << 24 | bytes[blue + at] << 16 | bytes[green + at] << 8 | bytes[red + at]};
    }
    const scale = r.numeric.endsWith("int") ? 1 : 255;
    return {colorAt: pixel => wordOf(texels.channelAt(pixel, r) * scale, texels.channelAt(pixel, g) * scale,
                                     texels.channelAt(pixel, b) * scale)};
}

// `alike` are other texels that must get the same scale.
export function lookOf(texels, options = {}, alike = []) {
    const looks = {stencil: stencilLook, overdraw: overdrawLook, depth: depthLook, color: colorLook};
    return {...looks[texels.picture.kind]([texels, ...alike], options), textAt: pixel => texels.textAt(pixel)};
}

export function dimmedOutside(look, isKept) {
    return {...look, colorAt: pixel => isKept(pixel) ? look.colorAt(pixel) : dimmed(look.colorAt(pixel))};
}

// `marks` makes the figure show each marked pixel even where several share one of the screen's.
export function differenceLook(mask, background) {
    return {colorAt: pixel => dimmed(background.colorAt(pixel)), marks: {mask, color: wordOf(255, 60, 200)},
            textAt: pixel => mask[pixel] ? "differs" : "same"};
}
