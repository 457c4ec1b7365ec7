<audioFormatExtended version="ITU-R_BS.2076-2">
  <audioProgramme audioProgrammeID="APR_1001" audioProgrammeName="Item" audioProgrammeLanguage="en">
    <audioContentIDRef>ACO_1001</audioContentIDRef>
    <loudnessMetadata><integratedLoudness>-23</integratedLoudness></loudnessMetadata>
  </audioProgramme>
  <audioContent audioContentID="ACO_1001" audioContentName="Scene">
    <audioObjectIDRef>AO_1001</audioObjectIDRef>
    <audioObjectIDRef>AO_1002</audioObjectIDRef>
  </audioContent>
  <audioObject audioObjectID="AO_1001" audioObjectName="Waves">
    <audioPackFormatIDRef>AP_00010002</audioPackFormatIDRef>
    <audioTrackUIDRef>ATU_00000001</audioTrackUIDRef>
    <audioTrackUIDRef>ATU_00000002</audioTrackUIDRef>
  </audioObject>
  <audioObject audioObjectID="AO_1002" audioObjectName="Gull">
    <audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef>
    <audioTrackUIDRef>ATU_00000003</audioTrackUIDRef>
  </audioObject>
  <audioPackFormat audioPackFormatID="AP_00031001" audioPackFormatName="Gull" typeLabel="0003">
    <audioChannelFormatIDRef>AC_00031001</audioChannelFormatIDRef>
  </audioPackFormat>
  <audioChannelFormat audioChannelFormatID="AC_00031001" audioChannelFormatName="Gull" typeLabel="0003">
    <audioBlockFormat audioBlockFormatID="AB_00031001_00000001" rtime="00:00:00.00000" duration="00:00:00.10000">
      <position coordinate="azimuth">30</position>
      <position coordinate="elevation">0</position>
    </audioBlockFormat>
    <audioBlockFormat audioBlockFormatID="AB_00031001_00000002" rtime="00:00:00.10000" duration="00:00:00.90000">
      <position coordinate="azimuth">0</position>
      <position coordinate="elevation">30</position>
    </audioBlockFormat>
    <audioBlockFormat audioBlockFormatID="AB_00031001_00000003" rtime="00:00:01.00000" duration="01:00:00.00000">
      <position coordinate="azimuth">0</position>
      <position coordinate="elevation">30</position>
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
    <audioChannelFormatIDRef>AC_00031001</audioChannelFormatIDRef>
    <audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef>
  </audioTrackUID>
</audioFormatExtended>
