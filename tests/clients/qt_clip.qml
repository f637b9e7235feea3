// A red sheet, clipped to a diamond, on blue. Qt Quick clips to a rotated item with the stencil buffer.
import QtQuick

Window {
    width: 64; height: 64; visible: true

    Rectangle {
        id: scene
        anchors.fill: parent
        color: "blue"

        Item {
            anchors.centerIn: parent
            width: 24 * Math.SQRT2; height: width
            rotation: 45
            clip: true

            Rectangle { anchors.centerIn: parent; width: 200; height: 200; color: "red" }
        }
    }

    onFrameSwapped: scene.grabToImage(picture => {
        picture.saveToFile(Application.arguments[Application.arguments.length - 1])
        Qt.quit()
    })
}
