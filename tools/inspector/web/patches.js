// Unpacks and applies the patches that pictures are stored as (src/inspect/picture.h).

import {Texels} from "./texels.js";

export async function inflate(base64) {
    if (!base64) return new Uint8Array(0);
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
    const packed = new ReadableStream({start: stream => {
        stream.enqueue(bytes);
        stream.close();
    }});
    const reader = packed.pipeThrough(new DecompressionStream("deflate")).getReader();
    const parts = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) parts.push(next.value);
    const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
    return whole;
}

// `visit` gets the rectangle of each patch within the area, and the place of its first byte.
function forEachPatch(patches, area, texelBytes, visit) {
    const wordAt = index => patches[index] | patches[index + 1] << 8;
    for (let next = 0; next < patches.length;) {
        const [width, height] = [wordAt(next + 4), wordAt(next + 6)];
        visit(wordAt(next) - area.x, wordAt(next + 2) - area.y, width, height, next + 8);
        next += 8 + width * height * texelBytes;
    }
}

export function applyPatches(patches, area, {bytes, pixelCount, picture: {texelBytes}}) {
    const pitch = area.width;
    forEachPatch(patches, area, texelBytes, (left, top, width, height, next) => {
        for (let byte = 0; byte < texelBytes; ++byte) {
            for (let y = top; y < top + height; ++y) {
                const row = byte * pixelCount + y * pitch + left;
                for (let index = row; index < row + width; ++index) bytes[index] ^= patches[next++];
            }
        }
    });
}

// `texel` holds only the pixel at x, y within the area. Returns whether it changed.
export function applyToPixel(patches, area, [x, y], texel) {
    let changes = 0;
    forEachPatch(patches, area, texel.picture.texelBytes, (left, top, width, height, first) => {
        if (x < left || x >= left + width || y < top || y >= top + height) return;
        for (let byte = 0; byte < texel.bytes.length; ++byte) {
            const change = patches[first + (byte * height + y - top) * width + x - left];
            texel.bytes[byte] ^= change;
            changes |= change;
        }
    });
    return changes !== 0;
}

// Of patches that begin from zeros.
export async function wholePicture(base64, picture, area) {
    const texels = new Texels(picture, area.width * area.height);
    applyPatches(await inflate(base64), area, texels);
    return texels;
}
