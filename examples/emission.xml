<?xml version="1.0" encoding="UTF-8"?>
<!-- A stereo crowd, and commentary in English or Welsh, for emission by BS.2168. -->
<audioFormatExtended version="ITU-R_BS.2076-3">
  <profileList>
    <profile profileName="Advanced sound system: ADM and S-ADM profile for emission" profileVersion="1" profileLevel="1">ITU-R BS.2168</profile>
  </profileList>
  <audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="Match" audioProgrammeLanguage="eng">
    <audioContentIDRef>ACO_1001</audioContentIDRef>
    <audioContentIDRef>ACO_1002</audioContentIDRef>
    <audioContentIDRef>ACO_1003</audioContentIDRef>
    <loudnessMetadata><integratedLoudness>-23</integratedLoudness></loudnessMetadata>
  </audioProgramme>
  <audioContent audioContentID="ACO_1001" audioContentName="Crowd" audioContentLanguage="und">
    <audioObjectIDRef>AO_1001</audioObjectIDRef>
    <loudnessMetadata><integratedLoudness>-26</integratedLoudness></loudnessMetadata>
    <dialogue nonDialogueContentKind="2">0</dialogue>
  </audioContent>
  <audioContent audioContentID="ACO_1002" audioContentName="English" audioContentLanguage="eng">
    <audioObjectIDRef>AO_1002</audioObjectIDRef>
    <loudnessMetadata><integratedLoudness>-26</integratedLoudness></loudnessMetadata>
    <dialogue dialogueContentKind="5">1</dialogue>
  </audioContent>
  <audioContent audioContentID="ACO_1003" audioContentName="Welsh" audioContentLanguage="cym">
    <audioObjectIDRef>AO_1003</audioObjectIDRef>
    <loudnessMetadata><integratedLoudness>-26</integratedLoudness></loudnessMetadata>
    <dialogue dialogueContentKind="5">1</dialogue>
  </audioContent>
  <audioObject audioObjectID="AO_1001" audioObjectName="Crowd" interact="0">
    <audioPackFormatIDRef>AP_00010002</audioPackFormatIDRef>
    <audioTrackUIDRef>ATU_00000001</audioTrackUIDRef>
    <audioTrackUIDRef>ATU_00000002</audioTrackUIDRef>
  </audioObject>
  <audioObject audioObjectID="AO_1002" audioObjectName="English" interact="1">
    <audioPackFormatIDRef>AP_00031002</audioPackFormatIDRef>
    <audioTrackUIDRef>ATU_00000003</audioTrackUIDRef>
    <audioComplementaryObjectIDRef>AO_1003</audioComplementaryObjectIDRef>
    <audioObjectInteraction onOffInteract="0" gainInteract="1">
      <gainInteractionRange bound="min" gainUnit="dB">-12</gainInteractionRange>
      <gainInteractionRange bound="max" gainUnit="dB">6</gainInteractionRange>
    </audioObjectInteraction>
  </audioObject>
  <audioObject audioObjectID="AO_1003" audioObjectName="Welsh" interact="1">
    <audioPackFormatIDRef>AP_00031003</audioPackFormatIDRef>
    <audioTrackUIDRef>ATU_00000004</audioTrackUIDRef>
    <audioObjectInteraction onOffInteract="0" gainInteract="1">
      <gainInteractionRange bound="min" gainUnit="dB">-12</gainInteractionRange>
      <gainInteractionRange bound="max" gainUnit="dB">6</gainInteractionRange>
    </audioObjectInteraction>
  </audioObject>
  <audioPackFormat audioPackFormatID="AP_00031002" audioPackFormatName="English" typeLabel="0003" typeDefinition="Objects">
    <audioChannelFormatIDRef>AC_00031002</audioChannelFormatIDRef>
  </audioPackFormat>
  <audioChannelFormat audioChannelFormatID="AC_00031002" audioChannelFormatName="English" typeLabel="0003" typeDefinition="Objects">
    <audioBlockFormat audioBlockFormatID="AB_00031002_00000001" rtime="00:00:00.00000" duration="00:00:01.00000">
      <position coordinate="azimuth">0</position>
      <position coordinate="elevation">0</position>
      <position coordinate="distance">1</position>
    </audioBlockFormat>
  </audioChannelFormat>
  <audioPackFormat audioPackFormatID="AP_00031003" audioPackFormatName="Welsh" typeLabel="0003" typeDefinition="Objects">
    <audioChannelFormatIDRef>AC_00031003</audioChannelFormatIDRef>
  </audioPackFormat>
  <audioChannelFormat audioChannelFormatID="AC_00031003" audioChannelFormatName="Welsh" typeLabel="0003" typeDefinition="Objects">
    <audioBlockFormat audioBlockFormatID="AB_00031003_00000001" rtime="00:00:00.00000" duration="00:00:01.00000">
      <position coordinate="azimuth">0</position>
      <position coordinate="elevation">0</position>
      <position coordinate="distance">1</position>
    </audioBlockFormat>
  </audioChannelFormat>
  <audioTrackUID UID="ATU_00000001">
    <audioChannelFormatIDRef>AC_00010001</audioChannelFormatIDRef>
    <audioPackFormatIDRef>AP_00010002</audioPackFormatIDRef>
  </audioTrackUID>
  <audioTrackUID UID="ATU_00000002">
    <audioChannelFormatIDRef>AC_00010002</audioChannelFormatIDRef>
    <audioPackFormatIDRef>AP_00010002</audioPackFormatIDRef>
  </audioTrackUID>
  <audioTrackUID UID="ATU_00000003">
    <audioChannelFormatIDRef>AC_00031002</audioChannelFormatIDRef>
    <audioPackFormatIDRef>AP_00031002</audioPackFormatIDRef>
  </audioTrackUID>
  <audioTrackUID UID="ATU_00000004">
    <audioChannelFormatIDRef>AC_00031003</audioChannelFormatIDRef>
    <audioPackFormatIDRef>AP_00031003</audioPackFormatIDRef>
  </audioTrackUID>
</audioFormatExtended>
