import { testRule } from "../rule-cases";

const buildCallback = (body: string, client = "PubSubClient") => `
  ${client} mqtt;
  int watts;
  void terminate(byte *bytes, unsigned at) { bytes[at] = 0; }
  void onMessage(char *topic, byte *payload, unsigned int length) {
${body}
  }
  void setup() { mqtt.setCallback(onMessage); }
  void loop() {}`;

testRule("unended-message", {
  valid: {
    "a NUL that the sketch writes": buildCallback("payload[length] = 0; watts = atoi((char *)payload);"),
    "one that a helper writes": buildCallback("terminate(payload, length); watts = atoi((char *)payload);"),
    "one that is written through another pointer": buildCallback(
      "char *text = (char *)payload; text[length] = 0; watts = atoi((char *)payload);",
    ),
    "a String that is cut": buildCallback("watts = String((char *)payload).substring(0, length).toInt();"),
    "a comparison of a few bytes": buildCallback('if (!strncmp((char *)payload, "on", 2)) watts = 1;'),
    "the topic": buildCallback("watts = atoi(topic);"),
    "another library": buildCallback("watts = atoi((char *)payload);", "WebSocketsClient"),
  },
  invalid: {
    "a number": buildCallback(`
      if (length > 5 || !isdigit(payload[0])) return;
      watts = atoi((char *)payload);
                // ^ warning: no NUL terminator after payload`),
    "a String": buildCallback(`
      String text = (char *)payload;
                 // ^ warning: bytes in length`),
    "a lambda": `
      PubSubClient mqtt;
      void setup() {
        mqtt.setCallback([](char *, byte *bytes, unsigned) { digitalWrite(2, !strcmp((char *)bytes, "on")); });
                                                                                  // ^ warning: the last parameter
      }
      void loop() {}`,
  },
});
