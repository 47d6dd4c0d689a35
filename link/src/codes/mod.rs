//! The codes of the diagnostics about devices and their maps. The Markdown file beside this one explains them.

scanrig_lang::codes! {
    chapters: ["devices.md"];
    UNKNOWN_DATA_SOURCE = "unknown-data-source";
    BAD_DEVICE_ADDRESS = "bad-device-address";
    UNKNOWN_DEVICE_SETTING = "unknown-device-setting";
    DUPLICATE_DEVICE_SETTING = "duplicate-device-setting";
    BAD_DEVICE_SETTING = "bad-device-setting";
    WRONG_DEVICE_CONTROLLER = "wrong-device-controller";
    DUPLICATE_MAP_ENTRY = "duplicate-map-entry";
    BAD_MAP_ADDRESS = "bad-map-address";
    BAD_MAP_TYPE = "bad-map-type";
    BAD_MAP_SCALE = "bad-map-scale";
    OUTPUT_NOT_WRITABLE = "output-not-writable";
    UNUSED_REMOTE_IO = "unused-remote-io";
    DEVICE_CLIENT_FAILED = "device-client-failed";
}
