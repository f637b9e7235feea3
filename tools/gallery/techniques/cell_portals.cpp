// Cells and portals. The stencil's low bits count the doorways between the eye and each pixel. What shows of a doorway
// steps up, the room behind it is drawn only there, and it steps down again. The high bits keep the room's number.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "kit/position.vert.h"

namespace gallery {
namespace {

using Cell = glm::ivec2;

constexpr Cell kCellCounts{3, 4};
constexpr float kHalfCell = 3;
constexpr float kHalfHeight = 2.1F;
constexpr uint32_t kLevelBits = 0x0f;
constexpr Cell kDirections[]{{0, 1}, {1, 0}, {0, -1}, {-1, 0}};

bool exists(Cell cell) { return cell.x >= 0 && cell.y >= 0 && cell.x < kCellCounts.x && cell.y < kCellCounts.y; }

vec3 centreOf(Cell cell) { return 2 * kHalfCell * vec3(cell.x, 0, -cell.y); }

// The side of a cell is the plane z = 0 of this frame, and the cell lies towards +z.
mat4 sideOf(Cell cell, Cell direction) {
    const float quarterTurns = direction.y < 0 ? 2 : static_cast<float>(-direction.x);
    return placement(0.5F * (centreOf(cell) + centreOf(cell + direction)), 1, quarterTurns * kTurn / 4);
}

class CellPortals : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        const Cell home{0, 0};
        const vec3 eye(-1.5F + 0.7F * sine(0.5F * seconds), 1.8F, 2.3F);
        canvas.lookAt(eye, {3.2F, 1.5F, -7});
        commands.begin(pass_);
        if (canvas.plain()) {
            commands.bind(cell_);
            for (int i = 0; i < kCellCounts.x * kCellCounts.y; ++i)
                drawCell(commands, {i % kCellCounts.x, i / kCellCounts.x}, seconds);
        } else {
            drawFrom(commands, home, 0, eye, seconds);
        }
        commands.end();
    }

private:
    void drawFrom(Commands& commands, Cell cell, uint32_t level, vec3 eye, float seconds) const {
        commands.setReference((cell.y * kCellCounts.x + cell.x) << 4 | level);
        commands.bind(cell_);
        drawCell(commands, cell, seconds);
        for (const Cell direction : kDirections) {
            const mat4 side = sideOf(cell, direction);
            const bool facesEye = glm::dot(side[2], vec4(eye, 1) - side[3]) > 0;
            if (!facesEye || !exists(cell + direction)) continue;
            // The portal is the whole side: the wall hides all of it but the doorway.
            const Object portal{side * translation({0, kHalfHeight, 0}) * scaling({kHalfCell, kHalfHeight + 0.1F, 1})};
            commands.setReference(level);
            commands.bind(enter_);
            commands.draw(square, portal);
            drawFrom(commands, cell + direction, level + 1, eye, seconds);
            commands.setReference(level + 1);
            commands.bind(leave_);
            commands.draw(square, portal);
        }
    }

    void drawCell(Commands& commands, Cell cell, float seconds) const {
        const vec3 centre = centreOf(cell);
        const float hue = 0.52F + 0.31F * static_cast<float>(cell.x) + 0.19F * static_cast<float>(cell.y);
        const vec3 paint = 0.3F + 0.55F * palette(hue);
        Props props{{&trefoil, placement(centre + vec3(0.9F, 1.1F, -0.7F), 0.6F, seconds + 9 * hue, {1, 1, 0}),
                     vec4(palette(hue + 0.5F), 1)},
                    box(centre + vec3(0.9F, 0.2F, -0.7F), {0.3F, 0.2F, 0.3F}, vec3(0.8F)),
                    {&tiles_, translation(centre), {0.8F, 0.78F, 0.75F, 0.5F}},
                    {&tiles_, placement(centre + 2 * kHalfHeight * kUp, 1, kTurn / 2, {1, 0, 0}), vec4(paint, 1)}};
        for (const Cell direction : kDirections) {
            const float halfDoor = exists(cell + direction) ? 1.9F : 0;
            const float halfPier = (kHalfCell - halfDoor) / 2;
            for (const Prop& part :
                 {box({halfDoor + halfPier, kHalfHeight, 0.08F}, {halfPier, kHalfHeight, 0.08F}, paint),
                  box({-halfDoor - halfPier, kHalfHeight, 0.08F}, {halfPier, kHalfHeight, 0.08F}, paint),
                  box({0, 2 * kHalfHeight - 0.5F, 0.08F}, {halfDoor, 0.5F, 0.08F}, paint)}) {
                props.push_back({part.mesh, sideOf(cell, direction) * part.model, part.color});
            }
        }
        draw(commands, props, vec4(centre + vec3(-0.6F, 2.9F, 0.9F), 11));
    }

    static StencilFace atLevel(VkStencilOp passOp, uint32_t writeMask) {
        return {.compareOp = VK_COMPARE_OP_EQUAL, .passOp = passOp, .compareMask = kLevelBits, .writeMask = writeMask};
    }

    VkPipeline createPortal(const char* name, DepthState depth, VkStencilOp step) {
        return canvas.createPipeline(pass_, {.name = name,
                                             .vertexShader = kit_position_vert,
                                             .depth = depth,
                                             .stencil = atLevel(step, kLevelBits),
                                             .blend = Blend::NoColorWrites});
    }

    Mesh tiles_ = createFloor(device, kHalfCell, 3);
    Pass pass_ = createPass(device, canvas.color(kNight), canvas.depthStencil());
    VkPipeline cell_ =
        canvas.createPipeline(pass_, inLamplight("cell", atLevel(VK_STENCIL_OP_REPLACE, 0xff & ~kLevelBits)));
    VkPipeline enter_ = createPortal("enter", kTestDepthOnly, VK_STENCIL_OP_INCREMENT_AND_CLAMP);
    VkPipeline leave_ = createPortal("leave", {}, VK_STENCIL_OP_DECREMENT_AND_CLAMP);
};

}  // namespace

std::unique_ptr<Scene> createCellPortals(Canvas& canvas) { return std::make_unique<CellPortals>(canvas); }

}  // namespace gallery
