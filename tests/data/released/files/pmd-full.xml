<?xml version="1.0" encoding="utf-8"?>
<Smpte2109>
  <ContainerConfig>
    <SampleOffset>0</SampleOffset>
    <DynamicTags>
    </DynamicTags>
  </ContainerConfig>
  <ProfessionalMetadata version="11.0">
    <Title>Grand Prix</Title>
    <AudioSignals>
      <AudioSignal id="1">
        <Name>Signal 1</Name>
      </AudioSignal>
      <AudioSignal id="2">
        <Name>Signal 2</Name>
      </AudioSignal>
      <AudioSignal id="3">
        <Name>Signal 3</Name>
      </AudioSignal>
      <AudioSignal id="4">
        <Name>Signal 4</Name>
      </AudioSignal>
      <AudioSignal id="5">
        <Name>Signal 5</Name>
      </AudioSignal>
      <AudioSignal id="6">
        <Name>Signal 6</Name>
      </AudioSignal>
      <AudioSignal id="7">
        <Name>Signal 7</Name>
      </AudioSignal>
      <AudioSignal id="8">
        <Name>Signal 8</Name>
      </AudioSignal>
      <AudioSignal id="9">
        <Name>Signal 9</Name>
      </AudioSignal>
    </AudioSignals>
    <AudioElements>
      <AudioBed id="1">
        <Name>Circuit</Name>
        <SpeakerConfig>5.1</SpeakerConfig>
        <OutputTargets>
          <OutputTarget id="Left">
            <AudioSignals>
              <ID>1</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Right">
            <AudioSignals>
              <ID>2</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Center">
            <AudioSignals>
              <ID>3</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="LFE">
            <AudioSignals>
              <ID>4</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Left Surround">
            <AudioSignals>
              <ID>5</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Right Surround">
            <AudioSignals>
              <ID>6</ID>
            </AudioSignals>
          </OutputTarget>
        </OutputTargets>
      </AudioBed>
      <AudioBed id="5">
        <Name>Downmix</Name>
        <SpeakerConfig>2.0</SpeakerConfig>
        <SourceBedId>1</SourceBedId>
        <OutputTargets>
          <OutputTarget id="Left">
            <AudioSignals>
              <ID>1</ID>
              <ID source_gain_db="-3.0dB">3</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Right">
            <AudioSignals>
              <ID>2</ID>
              <ID source_gain_db="-3.0dB">3</ID>
            </AudioSignals>
          </OutputTarget>
        </OutputTargets>
      </AudioBed>
      <AudioObject id="2">
        <Name>Commentary</Name>
        <Class>Dialog</Class>
        <DynamicUpdates>False</DynamicUpdates>
        <X_Pos>0.00</X_Pos>
        <Y_Pos>1.00</Y_Pos>
        <Z_Pos>0.00</Z_Pos>
        <Size>0.00</Size>
        <Size_3D>False</Size_3D>
        <Diverge>False</Diverge>
        <AudioSignal>7</AudioSignal>
        <SourceGainDB>0.0dB</SourceGainDB>
      </AudioObject>
      <AudioObject id="3">
        <Name>Commentaire</Name>
        <Class>Dialog</Class>
        <DynamicUpdates>False</DynamicUpdates>
        <X_Pos>0.00</X_Pos>
        <Y_Pos>1.00</Y_Pos>
        <Z_Pos>0.00</Z_Pos>
        <Size>0.00</Size>
        <Size_3D>False</Size_3D>
        <Diverge>False</Diverge>
        <AudioSignal>8</AudioSignal>
        <SourceGainDB>0.0dB</SourceGainDB>
      </AudioObject>
      <AudioObject id="4">
        <Name>Helicopter</Name>
        <Class>Generic</Class>
        <DynamicUpdates>True</DynamicUpdates>
        <X_Pos>-0.50</X_Pos>
        <Y_Pos>0.501</Y_Pos>
        <Z_Pos>1.00</Z_Pos>
        <Size>0.00</Size>
        <Size_3D>False</Size_3D>
        <Diverge>False</Diverge>
        <AudioSignal>9</AudioSignal>
        <SourceGainDB>-6.0dB</SourceGainDB>
      </AudioObject>
    </AudioElements>
    <Presentations>
      <Presentation id="1">
        <Name language="eng">English</Name>
        <Config>5.1 ME + D + O</Config>
        <Language>eng</Language>
        <Element>1</Element>
        <Element>2</Element>
        <Element>4</Element>
      </Presentation>
      <Presentation id="2">
        <Name language="fra">Français</Name>
        <Config>5.1 ME + D + O</Config>
        <Language>fra</Language>
        <Element>1</Element>
        <Element>3</Element>
        <Element>4</Element>
      </Presentation>
    </Presentations>
    <PresentationLoudness>
      <Presentation>
        <PresentationId>1</PresentationId>
        <PracticeType correction_type="realtime">EBU</PracticeType>
        <LoudnessRelativeGated>-23.0</LoudnessRelativeGated>
        <LoudnessSpeechGated dialgate="Manual">-24.0</LoudnessSpeechGated>
        <Loudness3Seconds>-22.0</Loudness3Seconds>
        <MaxLoudness3Seconds>-18.0</MaxLoudness3Seconds>
        <TruePeak>-6.0</TruePeak>
        <MaxTruePeak>-2.0</MaxTruePeak>
        <ProgramBoundary offset="10">4</ProgramBoundary>
        <LoudnessRange practice="1">9.0</LoudnessRange>
        <MomentaryLoudness>-21.0</MomentaryLoudness>
        <MaxMomentaryLoudness>-15.0</MaxMomentaryLoudness>
      </Presentation>
      <Presentation>
        <PresentationId>2</PresentationId>
        <PracticeType correction_type="realtime">EBU</PracticeType>
        <LoudnessRelativeGated>-23.4</LoudnessRelativeGated>
      </Presentation>
    </PresentationLoudness>
    <EncoderConfigurations>
      <Eac3EncodingParameters id="1">
        <Name>Eac3EncodingParameters 1</Name>
        <Encoder>
          <DynrngProf>Film Standard</DynrngProf>
          <ComprProf>Speech</ComprProf>
          <Surround90>On</Surround90>
          <HMixLev>-3.0dB</HMixLev>
        </Encoder>
        <Bitstream>
          <BsMod>Complete Main</BsMod>
          <SurMod>Not Dolby Surround Encoded</SurMod>
          <Dialnorm>23</Dialnorm>
          <PrefDMixMod>LoRo</PrefDMixMod>
          <LtRtCMixLev>-3.0dB</LtRtCMixLev>
          <LtRtSurMixLev>-3.0dB</LtRtSurMixLev>
          <LoRoCMixLev>-3.0dB</LoRoCMixLev>
          <LoRoSurMixLev>-3.0dB</LoRoSurMixLev>
        </Bitstream>
        <DRC>
          <Portable_Speakers_DRC_Profile>Film Light</Portable_Speakers_DRC_Profile>
          <Portable_Headphones_DRC_Profile>Film Light</Portable_Headphones_DRC_Profile>
          <Flat_Panel_DRC_Profile>Film Light</Flat_Panel_DRC_Profile>
          <Home_Theater_DRC_Profile>Film Light</Home_Theater_DRC_Profile>
          <DDPlus_DRC_Profile>Film Light</DDPlus_DRC_Profile>
        </DRC>
        <Presentations>
          <ID>1</ID>
        </Presentations>
      </Eac3EncodingParameters>
      <ED2Turnaround id="1">
        <Name>ED2 Turnaround 1</Name>
        <ED2>
          <FrameRate>25</FrameRate>
          <Presentations>
            <Presentation>
              <ID>1</ID>
              <Eac3EncodingParameters>1</Eac3EncodingParameters>
            </Presentation>
          </Presentations>
        </ED2>
        <DolbyE>
          <FrameRate>25</FrameRate>
          <ProgramConfiguration>5.1+2</ProgramConfiguration>
          <Presentations>
            <Presentation>
              <ID>1</ID>
              <Eac3EncodingParameters>1</Eac3EncodingParameters>
            </Presentation>
          </Presentations>
        </DolbyE>
      </ED2Turnaround>
    </EncoderConfigurations>
    <DynamicUpdate sample_time="320">
      <ID>4</ID>
      <X_Pos>-0.399</X_Pos>
      <Y_Pos>0.501</Y_Pos>
      <Z_Pos>1.00</Z_Pos>
    </DynamicUpdate>
    <IAT>
      <Content_ID>
        <UUID>6d1f0c52-8e3b-4a97-b0d4-27c95e1a83f6</UUID>
      </Content_ID>
      <Distribution_ID>
        <ATSC3>
          <BroadcastStreamID>7</BroadcastStreamID>
          <Major_Channel_Number>4</Major_Channel_Number>
          <Minor_Channel_Number>2</Minor_Channel_Number>
        </ATSC3>
      </Distribution_ID>
      <Timestamp>240000</Timestamp>
      <Offset>16</Offset>
      <Validity_Duration>1920</Validity_Duration>
      <User_Data>
        <ascii>lap</ascii>
      </User_Data>
      <Extension>
        <ascii>one</ascii>
      </Extension>
    </IAT>
    <HeadphoneElements>
      <HeadphoneElement id="1">
        <Element>1</Element>
        <HeadTrackingEnabled>True</HeadTrackingEnabled>
        <RenderMode>3</RenderMode>
        <ChannelExclusions>
          <ID>LFE</ID>
        </ChannelExclusions>
      </HeadphoneElement>
      <HeadphoneElement id="2">
        <Element>4</Element>
        <HeadTrackingEnabled>False</HeadTrackingEnabled>
        <RenderMode>1</RenderMode>
      </HeadphoneElement>
    </HeadphoneElements>
  </ProfessionalMetadata>
</Smpte2109>
