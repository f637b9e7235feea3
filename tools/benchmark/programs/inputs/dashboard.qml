// A dashboard of cards under a frosted bar.
// It draws 30 frames, and saves a last one as the PNG file that is its argument.
import QtQuick
import QtQuick.Effects
import QtQuick.Shapes

Window {
    id: window

    // Motion follows the frame's number, not the clock, so that every driver draws the same pictures.
    property int frame: 0
    readonly property int lastFrame: 30

    width: 1280; height: 720; visible: true

    component Card: Rectangle {
        id: card

        required property int index
        property int frame
        readonly property color accent: Qt.hsva(index / 24, 0.7, 0.85, 1)
        readonly property int percent: (17 * index + 2 * frame) % 100

        width: 190; height: 150; radius: 12; color: "white"
        layer.enabled: true
        layer.effect: MultiEffect { shadowEnabled: true; shadowVerticalOffset: 4; shadowOpacity: 0.6 }

        Text { x: 12; y: 8; text: "Sensor " + (card.index + 1); font { family: "DejaVu Sans"; pixelSize: 16 } }
        Text { x: 36; y: 78; text: card.percent + "%"; font { family: "DejaVu Sans"; pixelSize: 18; bold: true } }

        Shape {
            preferredRendererType: Shape.CurveRenderer
            ShapePath {
                strokeColor: card.accent; strokeWidth: 9; fillColor: "transparent"; capStyle: ShapePath.RoundCap
                PathAngleArc {
                    centerX: 58; centerY: 88; radiusX: 42; radiusY: 42; startAngle: 90; sweepAngle: 3.6 * card.percent
                }
            }
        }

        // Qt Quick clips to a rotated item with the stencil buffer.
        Item {
            x: 124; y: 64; width: 48; height: 48; rotation: 10 + 2 * card.frame; clip: true
            Rectangle {
                anchors.centerIn: parent; width: 90; height: 90; rotation: -parent.rotation
                gradient: Gradient {
                    GradientStop { position: 0; color: card.accent }
                    GradientStop { position: 1; color: "black" }
                }
            }
        }
    }

    Item {
        id: scene
        anchors.fill: parent

        Rectangle {
            id: page
            anchors.fill: parent
            gradient: Gradient {
                GradientStop { position: 0; color: "#3a5a8c" }
                GradientStop { position: 1; color: "#d8e2ee" }
            }
            Grid {
                x: 20; y: 90 - 2 * window.frame; columns: 6; spacing: 20
                Repeater { model: 24; Card { frame: window.frame } }
            }
        }

        MultiEffect {
            width: parent.width; height: 80; blurEnabled: true; blur: 1; brightness: -0.3; autoPaddingEnabled: false
            source: ShaderEffectSource {
                sourceItem: page; sourceRect: Qt.rect(0, 0, 1280, 80); width: 1280; height: 80
            }
        }
        Text { x: 24; y: 20; text: "Plant overview"; color: "white"; font { family: "DejaVu Sans"; pixelSize: 32 } }
    }

    onFrameSwapped: {
        if (frame < lastFrame && ++frame === lastFrame) {
            scene.grabToImage(picture => {
                Qt.exit(picture.saveToFile(Application.arguments[Application.arguments.length - 1]) ? 0 : 1)
            })
        }
    }
}
