// An RFID reader that detects the configured card every 5 seconds. The card's blocks read as zeros.
#pragma once

#include <SPI.h>

#include "board_sensor.h"

class MFRC522 {
 public:
  // clang-format off
  enum PICC_Type : byte {
    PICC_TYPE_UNKNOWN, PICC_TYPE_ISO_14443_4, PICC_TYPE_ISO_18092, PICC_TYPE_MIFARE_MINI, PICC_TYPE_MIFARE_1K,
    PICC_TYPE_MIFARE_4K, PICC_TYPE_MIFARE_UL
  };
  // clang-format on
  enum StatusCode : byte { STATUS_OK, STATUS_ERROR, STATUS_COLLISION, STATUS_TIMEOUT };
  enum : byte { MF_KEY_SIZE = 6, PICC_CMD_MF_AUTH_KEY_A = 0x60, PICC_CMD_MF_AUTH_KEY_B, VersionReg, RxGain_max };
  struct Uid {
    byte size, uidByte[10], sak;
  };
  struct MIFARE_Key {
    byte keyByte[MF_KEY_SIZE];
  };

  Uid uid = {};

  BOARD_SENSOR_CONSTRUCTOR(MFRC522)
  BOARD_SENSOR_SETTING(PCD_Init)
  BOARD_SENSOR_SETTING(PCD_Reset)
  BOARD_SENSOR_SETTING(PCD_AntennaOn)
  BOARD_SENSOR_SETTING(PCD_AntennaOff)
  BOARD_SENSOR_SETTING(PCD_SetAntennaGain)
  BOARD_SENSOR_SETTING(PCD_PerformSelfTest)
  BOARD_SENSOR_SETTING(PCD_StopCrypto1)
  BOARD_SENSOR_SETTING(PCD_DumpVersionToSerial)
  BOARD_SENSOR_SETTING(PICC_DumpToSerial)
  BOARD_SENSOR_SETTING(PICC_DumpDetailsToSerial)

  bool PICC_IsNewCardPresent() {
    // The real reader waits this long for a card that is not there.
    delay(25);
    return millis() - read_ms_ >= 5000 && !isnan(half(0));
  }
  bool PICC_ReadCardSerial() {
    if (isnan(half(0))) return false;
    const uint16_t high = half(0), low = half(1);
    uid = {4, {highByte(high), lowByte(high), highByte(low), lowByte(low)}, 0x08};
    read_ms_ = millis();
    return true;
  }
  static StatusCode PICC_HaltA() { return STATUS_OK; }
  static byte PCD_ReadRegister(byte) { return 0x92; }
  static PICC_Type PICC_GetType(byte) { return PICC_TYPE_MIFARE_1K; }
  static const __FlashStringHelper* PICC_GetTypeName(PICC_Type) { return F("MIFARE 1KB"); }
  static const __FlashStringHelper* GetStatusCodeName(StatusCode code) { return code ? F("Error.") : F("Success."); }
  static StatusCode PCD_Authenticate(byte, byte, MIFARE_Key*, Uid*) { return STATUS_OK; }
  static StatusCode MIFARE_Write(byte, byte*, byte) { return STATUS_OK; }
  static StatusCode MIFARE_Read(byte, byte* block, byte* size) {
    if (*size < 18) return STATUS_ERROR;
    memset(block, 0, *size = 18);
    return STATUS_OK;
  }

 private:
  // A float cannot hold all 32 bits.
  static float half(int index) { return index == 0 ? BOARD_SENSOR("rfid.card:high") : BOARD_SENSOR("rfid.card:low"); }

  unsigned long read_ms_ = 0;
};
